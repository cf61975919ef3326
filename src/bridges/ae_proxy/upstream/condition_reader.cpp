#include "bridges/ae_proxy/upstream/condition_reader.hpp"

#include <algorithm>
#include <numeric>

namespace opcbridge::ae_proxy {
namespace {

constexpr std::size_t conditionsInOneRead = 200;

// No alarm may stay for ever on the word of one event that contradicts itself.
constexpr std::chrono::hours longestUnreadable{1};

/// That a condition lacks a variable must not pass for its Quality.
ua::Variant fieldFor(ua::Status bad) {
    const ua::Variant field(ua::StatusValue{bad});
    return isFailure(field) ? field : ua::Variant();
}

std::vector<std::size_t> stateColumns() {
    return {positionOf(Column::Retain), positionOf(Column::Enabled), positionOf(Column::Acked),
            positionOf(Column::Active), positionOf(Column::SuppressedOrShelved)};
}

std::vector<std::size_t> allColumns(const CategoryInfo& category) {
    std::vector<std::size_t> columns(positionOf(Column::Count));
    std::iota(columns.begin(), columns.end(), 0);
    for (const Column unread : {Column::ConditionId, Column::BranchId, Column::AuditUser}) {
        std::erase(columns, positionOf(unread));
    }
    for (const auto& attribute : category.attributes) {
        if (attribute->column >= positionOf(Column::Count) && attribute->column != SIZE_MAX) {
            columns.push_back(attribute->column);
        }
    }
    return columns;
}

}  // namespace

void ConditionReader::start(std::vector<Target> targets, CatalogPtr catalog, stream::Origin origin,
                            base::Task done) {
    job_.reset(new Job{std::move(targets), std::move(catalog), origin, std::move(done)});
    readNextStates();
}

void ConditionReader::readNextStates() {
    Job& job = *job_;
    job.requests.clear();
    for (; job.next < job.targets.size() && job.requests.size() < conditionsInOneRead; ++job.next) {
        job.requests.push_back({&job.targets[job.next], stateColumns()});
    }
    if (job.requests.empty()) {
        return std::exchange(job_, nullptr)->done();
    }
    read(&ConditionReader::onStates);
}

void ConditionReader::read(void (ConditionReader::*then)()) {
    std::vector<ua::NodePath> paths;
    std::vector<ua::Variant*> places;
    for (auto& [target, columns, fields] : job_->requests) {
        fields = Fields(*std::max_element(columns.begin(), columns.end()) + 1);
        for (const std::size_t column : columns) {
            paths.push_back({target->id, job_->catalog->columns->at(column).path});
            places.push_back(&fields[column]);
        }
    }
    const auto onFound = [this, then, places](const std::vector<ua::FoundNode>& found) {
        std::vector<ua::NodeRead> reads;
        std::vector<ua::Variant*> readPlaces;
        for (std::size_t i = 0; i < places.size(); ++i) {
            if (ua::isBad(found[i].status)) {
                *places[i] = fieldFor(found[i].status);
            } else {
                reads.push_back({found[i].node});
                readPlaces.push_back(places[i]);
            }
        }
        client_.read(std::move(reads), job_->lifetime.guard([this, then, readPlaces](auto values) {
            for (std::size_t i = 0; i < readPlaces.size(); ++i) {
                *readPlaces[i] = ua::isBad(values[i].status) ? fieldFor(values[i].status)
                                                             : std::move(values[i].value);
            }
            if (!hasLostLink()) {
                (this->*then)();
            }
        }));
    };
    client_.translate(std::move(paths), job_->lifetime.guard(onFound));
}

// The job then waits for its owner to cancel it.
bool ConditionReader::hasLostLink() const {
    return std::any_of(job_->requests.begin(), job_->requests.end(), [](const Request& request) {
        const EventFields fields(request.fields);
        return fields.failure(Column::Retain) == ua::noLink ||
               fields.failure(Column::Active) == ua::noLink;
    });
}

void ConditionReader::onStates() {
    std::vector<Request> changed;
    for (const Request& request : job_->requests) {
        if (!isStale(*request.target) && takeStates(request)) {
            changed.push_back({request.target, allColumns(*categoryOf(request))});
        }
    }
    hooks_.flush();
    job_->requests = std::move(changed);
    job_->requests.empty() ? readNextStates() : read(&ConditionReader::onDetails);
}

bool ConditionReader::takeStates(const Request& request) {
    const EventFields fields(request.fields);
    const auto& nature = categoryOf(request)->nature;
    Condition* const condition = store_.index().find(request.target->id);
    const bool isRetained = condition != nullptr && condition->retained;
    const auto report = ConditionReport::from(
        fields, nature, isRetained && !condition->outdated ? &condition->report : nullptr);
    const bool isReadable =
        !report.enabled || fields.flag(nature.isAlarm ? Column::Active : Column::Retain);
    if (!isRetained) {
        return isReadable && report.needsAttention();
    }
    if (!isReadable && ua::isBad(report.failure)) {
        store_.setConfirmed(*condition, false);
        return false;
    }
    if (!isReadable) {
        takeUnreadable(*condition, *request.target);
        return false;
    }
    if (!report.needsAttention()) {
        if (store_.endAlarm(*condition)) {
            hooks_.changed(*condition);
        }
        return false;
    }
    if (condition->unlistedSince) {
        condition->unlistedSince = client_.executor().clock().instant();
    }
    return condition->unconfirmed || report.active != condition->report.active ||
           report.acked != condition->report.acked;
}

void ConditionReader::takeUnreadable(Condition& condition, const Target& target) {
    const auto now = client_.executor().clock().instant();
    if ((target.ifUnreadable == IfUnreadable::Ends ||
         now - condition.unlistedSince.value_or(now) > longestUnreadable) &&
        store_.endAlarm(condition)) {
        hooks_.changed(condition);
    }
}

void ConditionReader::onDetails() {
    for (Request& request : job_->requests) {
        const Target& target = *request.target;
        const EventFields fields(request.fields);
        if (isStale(target) || ua::isBad(fields.failure(Column::Active)) ||
            ua::isBad(fields.failure(Column::Retain))) {
            continue;
        }
        request.fields[positionOf(Column::ConditionId)] = ua::Variant(target.id);
        const Arrival arrival{
            .inRefresh = true, .mayFollowGap = true, .isRead = true, .origin = job_->origin};
        const CategoryPtr category = categoryOf(request);
        if (store_.apply(request.fields, category, arrival) == Applied::Corrected) {
            hooks_.changed(*store_.index().find(target.id));
        }
    }
    hooks_.flush();
    readNextStates();
}

bool ConditionReader::isStale(const Target& target) {
    const Condition* const condition = store_.index().find(target.id);
    return condition != nullptr && condition->serverEvents != target.serverEvents;
}

const CategoryPtr& ConditionReader::categoryOf(const Request& request) {
    const Condition* const condition = store_.index().find(request.target->id);
    const Catalog& catalog = *job_->catalog;
    const CategoryPtr& category = catalog.categoryOf(condition != nullptr && condition->latest
                                                         ? condition->latest->category->type.id
                                                         : request.target->type,
                                                     EventFields(request.fields));
    return category->nature.kind == ae::EventType::Condition
               ? category
               : catalog.byType.at(ua::NodeId(UA_NS0ID_ALARMCONDITIONTYPE));
}

}  // namespace opcbridge::ae_proxy
