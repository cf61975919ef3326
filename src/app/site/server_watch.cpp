#include "app/site/server_watch.hpp"

namespace opcbridge::app {
namespace {

using ua::Field;

template <typename Value>
std::optional<Value> valueIn(const ua::Event& event, Field field) {
    const ua::FieldValue value = event.field(field, {});
    if (const auto* const variant = std::get_if<const ua::Variant*>(&value)) {
        return (*variant)->as<Value>();
    }
    const auto* const plain = std::get_if<Value>(&value);
    return plain != nullptr ? std::optional(*plain) : std::nullopt;
}

std::string textIn(const ua::Event& event, Field field) {
    const ua::FieldValue value = event.field(field, {});
    if (const auto* const text = std::get_if<std::string_view>(&value)) {
        return std::string(*text);
    }
    if (const auto* const localized = std::get_if<ua::TextView>(&value)) {
        return std::string(localized->text);
    }
    const ua::Variant variant = ua::toVariant(value);
    return variant.as<std::string>().value_or(
        variant.as<ua::LocalizedText>().value_or(ua::LocalizedText{}).text);
}

bool isBranch(const ua::Event& event) {
    const ua::FieldValue id = event.field(Field::BranchId, {});
    return !std::holds_alternative<ua::StandardId>(id) &&
           !ua::toVariant(id).as<ua::NodeId>().value_or(ua::NodeId()).isNull();
}

std::vector<status::StandingAlarm> alarmsIn(std::span<const ua::EventPtr> events) {
    std::vector<status::StandingAlarm> alarms;
    for (const auto& pointer : events) {
        const ua::Event& event = *pointer;
        std::string key = ua::branchKeyOf(event);
        if (key.empty()) {
            continue;
        }
        const auto flag = [&](Field field) { return valueIn<bool>(event, field); };
        const bool isAsking = flag(Field::DialogStateId).value_or(false);
        const auto quality =
            valueIn<ua::StatusValue>(event, Field::Quality).value_or(ua::StatusValue{});
        alarms.push_back({
            .key = std::move(key),
            .source = textIn(event, Field::SourceName),
            .condition = textIn(event, Field::ConditionName),
            .message = textIn(event, Field::Message),
            .comment = textIn(event, Field::Comment),
            .quality = ua::isGood(quality.code) ? "" : ua::statusName(quality.code),
            .time = valueIn<base::Time>(event, Field::Time).value_or(base::Time{}),
            .activeSince =
                valueIn<base::Time>(event, Field::ActiveStateTransitionTime).value_or(base::Time{}),
            .severity = valueIn<std::uint16_t>(event, Field::Severity).value_or(0),
            .retained = flag(Field::Retain).value_or(false),
            .active = flag(Field::ActiveStateId).value_or(isAsking),
            .acked = flag(Field::AckedStateId).value_or(!isAsking),
            .confirmed = flag(Field::ConfirmedStateId).value_or(true),
            .hidden = flag(Field::SuppressedOrShelved).value_or(false),
            .isBranch = isBranch(event),
        });
    }
    return alarms;
}

}  // namespace

ServerWatch::ServerWatch(ua::Server& server, status::AlarmBoard& board)
    : server_(server), host_(server.host()), board_(board), sampling_(*host_.executor()) {
    host_.executor()->post(lifetime_.guard([this] {
        sample();
        sampling_.repeat(base::Millis{500}, [this] { sample(); });
        host_.events().listen(ua::NodeId(UA_NS0ID_SERVER), *this, ua::Demand::Active,
                              lifetime_.guard([this] { refresh(); }));
    }));
}

ServerWatch::~ServerWatch() {
    host_.events().listen(ua::NodeId(UA_NS0ID_SERVER), *this, ua::Demand::None);
}

status::UaServer ServerWatch::latest() const {
    const std::lock_guard lock(mutex_);
    status::UaServer latest = latest_;
    latest.isResponding =
        sampled_ && host_.clock().instant() - *sampled_ < std::chrono::seconds{10};
    return latest;
}

void ServerWatch::onEvents(std::span<const ua::EventPtr> events, stream::Origin /*origin*/) {
    board_.onEvents(this, alarmsIn(events));
}

void ServerWatch::onRefreshRequired(const ua::EventPtr& /*event*/) {
    needsRefresh_ = true;
    if (!std::exchange(isRefreshing_, true)) {
        host_.executor()->post(lifetime_.guard([this] { refresh(); }));
    }
}

void ServerWatch::refresh() {
    needsRefresh_ = false;
    board_.beginRefresh(this);
    host_.events().refresh(ua::NodeId(UA_NS0ID_SERVER), lifetime_.guard([this](const auto& events) {
        board_.onRefreshed(this, alarmsIn(events));
    }),
                           lifetime_.guard([this] {
                               board_.endRefresh(this);
                               isRefreshing_ = false;
                               if (needsRefresh_) {
                                   onRefreshRequired({});
                               }
                           }));
}

void ServerWatch::sample() {
    const ua::ServerSnapshot snapshot = server_.snapshot();
    status::UaServer sampled{.url = snapshot.url,
                             .lost = snapshot.lost,
                             .queued = snapshot.queued,
                             .queueCapacity = snapshot.queueCapacity};
    for (const auto& session : snapshot.sessions) {
        sampled.sessions.push_back(
            {session.name, session.user, session.role == ua::Role::Operator ? "operator" : "viewer",
             session.security, session.since, session.subscriptions, session.items});
    }
    const std::lock_guard lock(mutex_);
    latest_ = std::move(sampled);
    sampled_ = host_.clock().instant();
}

}  // namespace opcbridge::app
