#include "sim/da_plant.hpp"

#include <algorithm>
#include <thread>

#include "base/format.hpp"
#include "classic/convert.hpp"
#include "classic/da/properties.hpp"

namespace opcbridge::sim {

namespace da = classic::da;
using classic::Result;

DaPlant::DaPlant(std::shared_ptr<base::Executor> scanner, DaPlantOptions options)
    : scanner_(std::move(scanner)), options_(options), startTime_(scanner_->clock().now()) {
    for (Tag& tag : plantTags()) {
        insert(std::move(tag));
    }
}

DaPlant::Entry* DaPlant::find(const std::string& id) const {
    const auto found = byId_.find(id);
    return found == byId_.end() ? nullptr : found->second;
}

DaPlant::Entry& DaPlant::insert(Tag tag) {
    if (tag.id.empty()) {
        tag.id = base::join(tag.path, ".");
    }
    if (tag.path.empty() || byId_.contains(tag.id)) {
        throw classic::Error(Result::DuplicateName);
    }
    std::string branch;
    for (std::size_t level = 0; !options_.flat && level + 1 < tag.path.size(); ++level) {
        const std::string inner = level == 0 ? tag.path[0] : branch + "." + tag.path[level];
        if (branches_.emplace(inner, Branch{branch}).second) {
            list(branch, {tag.path[level], inner, false, true}, byId_.contains(inner));
        }
        branch = inner;
    }
    list(branch, {options_.flat ? tag.id : tag.path.back(), tag.id, true},
         branches_.contains(tag.id));
    tag.sample.time = scanner_->clock().now();
    entries_.push_back({std::move(tag)});
    return *(byId_[entries_.back().tag.id] = &entries_.back());
}

// An item with children is one element.
void DaPlant::list(const std::string& branch, da::Element element, bool isListed) {
    auto& children = branches_[branch].children;
    const auto same = !isListed
                          ? children.end()
                          : std::find_if(children.begin(), children.end(),
                                         [&](const auto& each) { return each.id == element.id; });
    if (same == children.end()) {
        children.push_back(std::move(element));
    } else {
        same->isItem = same->hasChildren = true;
    }
}

void DaPlant::add(Tag tag) {
    const std::lock_guard lock(mutex_);
    insert(std::move(tag));
}

void DaPlant::addBulk(std::size_t count) {
    const std::lock_guard lock(mutex_);
    while (bulk_.size() < count) {
        bulk_.push_back(&insert(plainTag({"Bulk", base::format("Tag{}", bulk_.size())}, 0.0)));
    }
}

Result DaPlant::assign(Entry& entry, da::Vqt vqt) {
    da::Sample& sample = entry.tag.sample;
    if (std::holds_alternative<classic::Null>(vqt.value)) {
        return Result::BadType;
    }
    if (!std::holds_alternative<std::monostate>(vqt.value)) {
        if (const Result result = convert(vqt.value, entry.tag.info.type); failed(result)) {
            return result;
        }
        sample.value = std::move(vqt.value);
    }
    sample.quality = vqt.quality.value_or(sample.quality);
    sample.time = vqt.time.value_or(scanner_->clock().now());
    return Result::Ok;
}

void DaPlant::set(const std::string& id, const da::Vqt& vqt, bool unnoticed) {
    changeAndTell([&] {
        Entry* const entry = find(id);
        const Result result = entry == nullptr ? Result::UnknownItemId : assign(*entry, vqt);
        if (failed(result)) {
            throw classic::Error(result);
        }
        if (!unnoticed) {
            notify(*entry);
        }
    });
}

da::Sample DaPlant::sample(const std::string& id) const {
    const std::lock_guard lock(mutex_);
    const Entry* const entry = find(id);
    return entry == nullptr ? da::Sample{.result = Result::UnknownItemId} : entry->tag.sample;
}

void DaPlant::flood(std::size_t count, bool toggles) {
    changeAndTell([&] {
        const base::Time now = scanner_->clock().now();
        for (; count > 0 && !bulk_.empty(); --count) {
            Entry& entry = *bulk_[nextBulk_++ % bulk_.size()];
            auto& value = std::get<double>(entry.tag.sample.value);
            value = toggles && value != 0 ? 0 : value + 1;
            entry.tag.sample.time = now;
            notify(entry);
        }
    });
}

bool DaPlant::isLoading() const {
    return has(Habit::LoadsSlowly) && scanner_->clock().now() - startTime_ <
                                          base::Millis{faults_.habits().amount(Habit::LoadsSlowly)};
}

void DaPlant::admitSlowly(std::string_view method, Habit habit, std::size_t times) {
    faults_.admit(method, [&] {
        if (!has(habit)) {
            return;
        }
        const base::Clock& clock = scanner_->clock();
        const auto end = clock.instant() + base::Millis{faults_.habits().amount(habit)} * times;
        while (has(habit) && clock.instant() < end) {
            std::this_thread::sleep_for(base::Millis{1});
        }
    });
}

void DaPlant::admit(std::string_view call) {
    if (call == "AddItems") {
        admitSlowly(call, Habit::SlowAddItems, 1);
    } else if (call == "Advise") {
        faults_.admit(call);
    }
    if (call == "Advise" && has(Habit::NoCallbacks)) {
        throw classic::Error(Result{0x80040202});  // CONNECT_E_CANNOTCONNECT
    }
    if (call == "BrowseTo" && has(Habit::NoBrowseTo)) {
        throw classic::Error(Result::InvalidArgument);
    }
    if (call == "Da3" && has(Habit::RefusesDa3)) {
        throw classic::Error(Result::NotImplemented);
    }
}

bool DaPlant::admitCallback() {
    if (has(Habit::OneThread)) {
        faults_.admitCallback("OnDataChange");
    }
    return !has(Habit::LostCallbacks);
}

da::ItemInfo DaPlant::infoOf(const Tag& tag) const {
    da::ItemInfo info = tag.info;
    if (has(Habit::AllEnumerated) && info.euType == da::EuType::None) {
        info.euType = da::EuType::Enumerated;
        info.enumTexts = std::make_shared<std::vector<std::string>>();
    }
    return info;
}

bool DaPlant::isReported(const Tag& tag) const {
    return !has(Habit::SilentWriteOnly) || (tag.info.rights & da::rights::readable) != 0;
}

classic::ServerStatus DaPlant::status() {
    faults_.admit("GetStatus");
    return {.startTime = startTime_,
            .state = isLoading() ? classic::ServerState::NoConfig : state_.load(),
            .majorVersion = 1,
            .vendorInfo = "opcbridge simulated plant"};
}

std::vector<da::Element> DaPlant::browse(const std::string& branchId) {
    faults_.admit("Browse");
    const std::lock_guard lock(mutex_);
    if (const auto branch = branches_.find(branchId); branch != branches_.end()) {
        auto children = branch->second.children;
        for (da::Element& child : children) {
            child.isItem = child.isItem && !(child.hasChildren && has(Habit::ItemsAsBranches));
        }
        if (has(Habit::HintsWithIds)) {
            children.push_back({"<register>", branchId + ".<register>", true});
        }
        return children;
    }
    if (find(branchId) == nullptr) {
        throw classic::Error(Result::UnknownItemId);
    }
    return {};
}

std::string DaPlant::parentOf(const std::string& branchId) {
    const std::lock_guard lock(mutex_);
    return branches_.at(branchId).parent;
}

std::vector<da::ItemInfo> DaPlant::describe(const std::vector<std::string>& ids) {
    faults_.admit("ValidateItems");
    const std::lock_guard lock(mutex_);
    std::vector<da::ItemInfo> infos;
    infos.reserve(ids.size());
    for (const auto& id : ids) {
        const Entry* const entry = isLoading() ? nullptr : find(id);
        infos.push_back(entry != nullptr ? infoOf(entry->tag)
                                         : da::ItemInfo{id.empty() ? Result::InvalidItemId
                                                                   : Result::UnknownItemId});
    }
    return infos;
}

std::vector<da::Properties> DaPlant::properties(const std::vector<std::string>& ids) {
    admitSlowly("GetProperties", Habit::SlowItems, ids.size());
    const std::lock_guard lock(mutex_);
    std::vector<da::Properties> answers(ids.size());
    for (std::size_t i = 0; i < ids.size(); ++i) {
        const Entry* const entry = find(ids[i]);
        if (entry == nullptr) {
            answers[i].result = branches_.contains(ids[i]) ? Result::Ok : Result::UnknownItemId;
            continue;
        }
        const Tag& tag = entry->tag;
        auto& list = answers[i].list = da::basicProperties(infoOf(tag));
        if (tag.info.euType == da::EuType::Analog) {
            list.push_back(da::standardProperty(da::property::highEu, tag.info.highEu));
            list.push_back(da::standardProperty(da::property::lowEu, tag.info.lowEu));
        }
        for (const da::Property& property : tag.properties) {
            const Entry* const item = find(property.itemId);
            list.push_back(property);
            list.back().value = item != nullptr ? item->tag.sample.value : property.value;
        }
    }
    return answers;
}

std::vector<da::Sample> DaPlant::read(const std::vector<std::string>& ids, std::uint32_t maxAge) {
    admitSlowly("Read", Habit::SlowItems, ids.size());
    lastMaxAge_ = maxAge;
    const std::lock_guard lock(mutex_);
    std::vector<da::Sample> samples(ids.size(), {.result = Result::UnknownItemId});
    for (std::size_t i = 0; i < ids.size(); ++i) {
        if (const Entry* const entry = find(ids[i])) {
            samples[i] = visibleSample(entry->tag);
        }
    }
    return samples;
}

std::vector<Result> DaPlant::write(const std::vector<da::ItemWrite>& writes) {
    admitSlowly("Write", Habit::SlowItems, writes.size());
    std::vector<Result> results;
    changeAndTell([&] {
        for (auto [id, vqt] : writes) {
            Entry* const entry = find(id);
            if (entry == nullptr || (entry->tag.info.rights & da::rights::writable) == 0) {
                results.push_back(entry == nullptr ? Result::UnknownItemId : Result::BadRights);
                continue;
            }
            // An analog tag clamps what is written to its range.
            const da::ItemInfo& info = entry->tag.info;
            const bool isAnalog = info.euType == da::EuType::Analog &&
                                  !failed(convert(vqt.value, classic::VarType::R8));
            const double wanted = isAnalog ? std::get<double>(vqt.value) : 0;
            const bool isClamped = isAnalog && (wanted < info.lowEu || wanted > info.highEu);
            if (isClamped) {
                vqt.value = std::clamp(wanted, info.lowEu, info.highEu);
            }
            const Result result = assign(*entry, std::move(vqt));
            results.push_back(isClamped && !failed(result) ? Result::Clamp : result);
            notify(*entry);
        }
    });
    return results;
}

}  // namespace opcbridge::sim
