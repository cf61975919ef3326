#include "alarms/lists/row_reader.hpp"

#include <algorithm>

#include "alarms/lists/cells.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace opcbridge::alarms {
namespace {

constexpr std::size_t maxNameBytes = 256;
constexpr std::size_t maxTextBytes = 2'048;

constexpr std::array<Key, 4> limitKeys{Key::HighHigh, Key::High, Key::Low, Key::LowLow};
constexpr std::array<Key, 4> severityKeys{Key::HighHighSeverity, Key::HighSeverity,
                                          Key::LowSeverity, Key::LowLowSeverity};

template <typename Named>
std::vector<std::string_view> namesOf(std::span<const Named> all) {
    std::vector<std::string_view> names;
    names.reserve(all.size());
    for (const auto& each : all) {
        names.emplace_back(each.name);
    }
    return names;
}

class RowReader {
public:
    RowReader(Row& row, std::span<const UpstreamRules> upstreams)
        : cells_(row), upstreams_(upstreams) {}

    Definition read() {
        readNames();
        readUpstream();
        alarm_.input = requiredTag(Key::Input, "name the tag to watch");
        alarm_.onDelay =
            cells_.duration(Key::OnDelayMs, Key::OnDelaySeconds, {}).value_or(alarm_.onDelay);
        alarm_.offDelay =
            cells_.duration(Key::OffDelayMs, Key::OffDelaySeconds, {}).value_or(alarm_.offDelay);
        if (const auto severity = cells_.whole(Key::Severity, 1, 1000)) {
            alarm_.severities.fill(static_cast<std::uint16_t>(*severity));
        }
        readType();
        if (alarm_.type != nullptr) {
            alarm_.type->hasLimits() ? readLimits() : readValues();
            alarm_.type->isDialog() ? readDialog() : readHandling();
            readFamily();
        }
        return std::move(alarm_);
    }

private:
    std::string requiredText(Key key, std::string_view why, std::size_t maxBytes) {
        return cells_.require(key, why) ? cells_.text(key, maxBytes) : "";
    }

    std::string requiredTag(Key key, std::string_view why) {
        std::string tag = requiredText(key, why, maxTextBytes);
        if (!tag.empty() && upstream_ != nullptr && upstream_->checkTag) {
            if (const auto wrong = upstream_->checkTag(tag)) {
                cells_.fault(key, *wrong);
            }
        }
        return tag;
    }

    void readNames() {
        alarm_.name = requiredText(Key::Name, "say what it is about, like Level", maxNameBytes);
        alarm_.source = requiredText(Key::Source, "name its equipment, like Tank1", maxNameBytes);
        alarm_.message = cells_.text(Key::Message, maxTextBytes);
        const std::string area = cells_.text(Key::Area, maxNameBytes);
        auto parts = base::split(area, '/');
        std::transform(parts.begin(), parts.end(), parts.begin(), base::trim);
        std::erase(parts, std::string_view{});
        alarm_.area = base::join(parts, "/");
    }

    void readUpstream() {
        if (upstreams_.empty()) {
            cells_.fault(Key::Upstream, "the configuration has no [[upstream]] to read from");
        } else if (upstreams_.size() == 1 && !cells_.has(Key::Upstream)) {
            upstream_ = upstreams_.data();
        } else if (cells_.require(Key::Upstream, "there are several, so name one")) {
            if (const auto index = cells_.choice(Key::Upstream, namesOf(upstreams_))) {
                upstream_ = &upstreams_[*index];
            }
        }
        alarm_.upstream = upstream_ != nullptr ? upstream_->name : "";
    }

    void readType() {
        static const auto typeNames = namesOf(allTypes());
        static const auto classNames = namesOf(allClasses());
        const auto typed = requiredText(Key::Type, "give one like ExclusiveLevel", maxNameBytes);
        std::string_view name = typed;
        for (const std::string_view suffix : {"Type", "Alarm", "Condition"}) {
            if (name.size() > suffix.size() &&
                base::equalsIgnoringCase(name.substr(name.size() - suffix.size()), suffix)) {
                name.remove_suffix(suffix.size());
            }
        }
        if (const auto index =
                name.empty() ? std::nullopt : cells_.among(Key::Type, name, typeNames)) {
            alarm_.type = &allTypes()[*index];
        }
        const bool isSystem = alarm_.type != nullptr && alarm_.type->name == "SystemOffNormal";
        alarm_.conditionClass =
            &allClasses()[cells_.choice(Key::Class, classNames).value_or(isSystem ? 1 : 0)];
    }

    void readLimits() {
        cells_.forbid({Key::Normal, Key::AlarmValues}, *alarm_.type);
        std::optional<Limit> above;
        for (const Limit limit : allLimits) {
            const Key key = limitKeys[limit];
            const auto value = alarm_.limits[limit] = cells_.number(key);
            if (value && above && *value >= *alarm_.limits[*above]) {
                cells_.fault(key, base::format("{} must be below {}, which is {}", *value,
                                               nameOf(limitKeys[*above]), *alarm_.limits[*above]));
            }
            above = value ? limit : above;
            if (const auto severity = cells_.whole(severityKeys[limit], 1, 1000)) {
                alarm_.severities[limit] = static_cast<std::uint16_t>(*severity);
                cells_.require(key, base::format("there is a {}", nameOf(severityKeys[limit])));
            }
        }
        if (std::none_of(limitKeys.begin(), limitKeys.end(),
                         [&](Key key) { return cells_.has(key); })) {
            cells_.fault(Key::High, "is missing: give high, low, high_high or low_low");
        } else if (!alarm_.type->isExclusive && !cells_.has(Key::Low)) {
            cells_.require(Key::High, "a non-exclusive alarm needs high or low");
        }
        readDeadband();
    }

    void readDeadband() {
        alarm_.deadband = cells_.number(Key::Deadband).value_or(0);
        const auto& limits = alarm_.limits;
        const auto upper = limits[High] ? limits[High] : limits[HighHigh];
        const auto lower = limits[Low] ? limits[Low] : limits[LowLow];
        if (alarm_.deadband < 0) {
            cells_.fault(Key::Deadband, "must not be negative");
        } else if (upper && lower && *upper > *lower && alarm_.deadband >= *upper - *lower) {
            cells_.fault(Key::Deadband,
                         base::format("{} spans the whole normal range, from {} to {}",
                                      alarm_.deadband, *lower, *upper));
        } else if (alarm_.type->family != Family::Level &&
                   ((upper > 0 && alarm_.deadband > *upper) ||
                    (lower && *lower < 0 && alarm_.deadband > -*lower))) {
            cells_.fault(Key::Deadband, "reaches past 0, so the alarm would not clear at rest");
        }
    }

    void readValues() {
        for (const Limit limit : allLimits) {
            cells_.forbid({limitKeys[limit], severityKeys[limit]}, *alarm_.type);
        }
        if (cells_.number(Key::Deadband).value_or(0) != 0) {
            cells_.forbid({Key::Deadband}, *alarm_.type);
        }
        if (alarm_.type->family == Family::OffNormal) {
            cells_.forbid({Key::AlarmValues}, *alarm_.type);
        } else if (cells_.has(Key::Normal) && cells_.has(Key::AlarmValues)) {
            cells_.fault(Key::AlarmValues, "cannot go with normal; keep one of the two");
        }
        alarm_.valuesAreNormal = !cells_.has(Key::AlarmValues);
        alarm_.values = cells_.literals(alarm_.valuesAreNormal ? Key::Normal : Key::AlarmValues);
        if (alarm_.values.empty()) {
            alarm_.values = {Literal::parse("false")};
        }
    }

    void readFamily() {
        if (alarm_.type->family == Family::Deviation) {
            alarm_.setpoint = requiredTag(Key::Setpoint, "name the tag to compare the input with");
            if (const auto low = alarm_.limits[Low] ? Low : LowLow; alarm_.limits[low] > 0) {
                cells_.fault(limitKeys[low],
                             "must be negative: a deviation is input minus setpoint");
            }
        } else {
            cells_.forbid({Key::Setpoint}, *alarm_.type);
        }
        if (alarm_.type->family == Family::RateOfChange) {
            alarm_.rateWindow =
                cells_.duration(Key::RateWindowMs, Key::RateWindowSeconds, base::Millis{100})
                    .value_or(alarm_.rateWindow);
        } else {
            cells_.forbid({Key::RateWindowMs, Key::RateWindowSeconds}, *alarm_.type);
        }
    }

    void readHandling() {
        constexpr std::array<std::string_view, 3> confirmations{"never", "after_ack",
                                                                "after_clear"};
        constexpr std::array<std::string_view, 2> flags{"false", "true"};
        cells_.forbid({Key::Responses, Key::ResponseValues, Key::Output, Key::DefaultResponse,
                       Key::OkResponse, Key::CancelResponse},
                      *alarm_.type);
        alarm_.confirm = Confirm(cells_.flagOrChoice(Key::Confirm, confirmations).value_or(0));
        alarm_.maxBranches =
            static_cast<std::uint16_t>(cells_.whole(Key::MaxBranches, 0, 100).value_or(0));
        alarm_.canShelve = cells_.flagOrChoice(Key::Shelving, flags) != 0;
        if (const auto longest = cells_.duration(Key::MaxTimeShelvedMs, Key::MaxTimeShelvedSeconds,
                                                 std::chrono::seconds{1})) {
            alarm_.maxTimeShelved = *longest;
            if (!alarm_.canShelve) {
                const bool isInMs = cells_.has(Key::MaxTimeShelvedMs);
                cells_.fault(isInMs ? Key::MaxTimeShelvedMs : Key::MaxTimeShelvedSeconds,
                             "has no use while shelving is false");
            }
        }
        if (cells_.has(Key::SuppressInput) || cells_.has(Key::SuppressValues)) {
            alarm_.suppressInput = requiredTag(Key::SuppressInput, "there are suppress_values");
            alarm_.suppressValues = cells_.literals(Key::SuppressValues);
        }
    }

    void readDialog() {
        cells_.forbid({Key::Confirm, Key::MaxBranches, Key::Shelving, Key::MaxTimeShelvedMs,
                       Key::MaxTimeShelvedSeconds, Key::SuppressInput, Key::SuppressValues},
                      *alarm_.type);
        alarm_.canShelve = false;
        cells_.require(Key::Message, "it is the dialog's question");
        Dialog dialog{.output = requiredTag(Key::Output, "name the tag that takes the answer")};
        for (auto& response : cells_.literals(Key::Responses)) {
            if (std::count(dialog.responses.begin(), dialog.responses.end(), response.text) > 0) {
                cells_.fault(Key::Responses, base::format("has \"{}\" twice", response.text));
            }
            dialog.responses.push_back(std::move(response.text));
        }
        if (dialog.responses.empty()) {
            dialog.responses = {"Ok", "Cancel"};
        }
        dialog.values = cells_.literals(Key::ResponseValues);
        if (dialog.values.empty()) {
            while (dialog.values.size() < dialog.responses.size()) {
                dialog.values.push_back(Literal::parse(std::to_string(dialog.values.size())));
            }
        } else if (dialog.values.size() != dialog.responses.size()) {
            cells_.fault(Key::ResponseValues,
                         base::format("has {} values for {} responses", dialog.values.size(),
                                      dialog.responses.size()));
        }
        dialog.defaultResponse = responseAt(Key::DefaultResponse, dialog, {});
        dialog.okResponse = responseAt(Key::OkResponse, dialog, {"Ok", "Yes"});
        dialog.cancelResponse = responseAt(Key::CancelResponse, dialog, {"Cancel", "Abort", "No"});
        alarm_.dialog = Shared(std::move(dialog));
    }

    std::int32_t responseAt(Key key, const Dialog& dialog,
                            std::initializer_list<std::string_view> usualNames) {
        const std::vector<std::string_view> names(dialog.responses.begin(), dialog.responses.end());
        if (const auto index = cells_.choice(key, names)) {
            return static_cast<std::int32_t>(*index);
        }
        for (const auto usual : usualNames) {
            for (std::int32_t i = 0; i < std::ssize(names); ++i) {
                if (base::equalsIgnoringCase(names[i], usual)) {
                    return i;
                }
            }
        }
        return -1;
    }

    Cells cells_;
    std::span<const UpstreamRules> upstreams_;
    const UpstreamRules* upstream_ = nullptr;
    Definition alarm_;
};

}  // namespace

Definition readDefinition(Row& row, std::span<const UpstreamRules> upstreams) {
    return RowReader(row, upstreams).read();
}

}  // namespace opcbridge::alarms
