#include "ua/server/diagnostics.hpp"

#include <array>

namespace opcbridge::ua {
namespace {

using SessionRow = UA_SessionDiagnosticsDataType;

constexpr auto serviceCounters =
    std::to_array<std::pair<int, UA_ServiceCounterDataType SessionRow::*>>({
        {UA_TYPES_READREQUEST, &SessionRow::readCount},
        {UA_TYPES_HISTORYREADREQUEST, &SessionRow::historyReadCount},
        {UA_TYPES_WRITEREQUEST, &SessionRow::writeCount},
        {UA_TYPES_HISTORYUPDATEREQUEST, &SessionRow::historyUpdateCount},
        {UA_TYPES_CALLREQUEST, &SessionRow::callCount},
        {UA_TYPES_CREATEMONITOREDITEMSREQUEST, &SessionRow::createMonitoredItemsCount},
        {UA_TYPES_MODIFYMONITOREDITEMSREQUEST, &SessionRow::modifyMonitoredItemsCount},
        {UA_TYPES_SETMONITORINGMODEREQUEST, &SessionRow::setMonitoringModeCount},
        {UA_TYPES_SETTRIGGERINGREQUEST, &SessionRow::setTriggeringCount},
        {UA_TYPES_DELETEMONITOREDITEMSREQUEST, &SessionRow::deleteMonitoredItemsCount},
        {UA_TYPES_CREATESUBSCRIPTIONREQUEST, &SessionRow::createSubscriptionCount},
        {UA_TYPES_MODIFYSUBSCRIPTIONREQUEST, &SessionRow::modifySubscriptionCount},
        {UA_TYPES_SETPUBLISHINGMODEREQUEST, &SessionRow::setPublishingModeCount},
        {UA_TYPES_PUBLISHREQUEST, &SessionRow::publishCount},
        {UA_TYPES_REPUBLISHREQUEST, &SessionRow::republishCount},
        {UA_TYPES_TRANSFERSUBSCRIPTIONSREQUEST, &SessionRow::transferSubscriptionsCount},
        {UA_TYPES_DELETESUBSCRIPTIONSREQUEST, &SessionRow::deleteSubscriptionsCount},
        {UA_TYPES_ADDNODESREQUEST, &SessionRow::addNodesCount},
        {UA_TYPES_ADDREFERENCESREQUEST, &SessionRow::addReferencesCount},
        {UA_TYPES_DELETENODESREQUEST, &SessionRow::deleteNodesCount},
        {UA_TYPES_DELETEREFERENCESREQUEST, &SessionRow::deleteReferencesCount},
        {UA_TYPES_BROWSEREQUEST, &SessionRow::browseCount},
        {UA_TYPES_BROWSENEXTREQUEST, &SessionRow::browseNextCount},
        {UA_TYPES_TRANSLATEBROWSEPATHSTONODEIDSREQUEST,
         &SessionRow::translateBrowsePathsToNodeIdsCount},
        {UA_TYPES_REGISTERNODESREQUEST, &SessionRow::registerNodesCount},
        {UA_TYPES_UNREGISTERNODESREQUEST, &SessionRow::unregisterNodesCount},
    });

void describeSession(const Session& session, const SubscriptionService& subscriptions,
                     SessionRow& row) {
    row.sessionId = session.id.copy();
    row.sessionName = copyText(session.sessionName);
    row.clientDescription = copyOf(*session.client);
    row.endpointUrl = copyText(session.endpointUrl);
    std::transform(session.locales.begin(), session.locales.end(),
                   allocate(row.localeIds, row.localeIdsSize, session.locales.size()).begin(),
                   copyText);
    row.actualSessionTimeout = session.timeout;
    row.maxResponseMessageSize = static_cast<std::uint32_t>(session.maxResponseBytes);
    row.clientConnectionTime = session.since.ticks;
    row.clientLastContactTime = std::max(session.since, session.lastContact).ticks;
    for (const Subscription* const subscription : subscriptions.ownedBy(session)) {
        ++row.currentSubscriptionsCount;
        row.currentMonitoredItemsCount += static_cast<std::uint32_t>(subscription->items().size());
    }
    row.currentPublishRequestsInQueue =
        static_cast<std::uint32_t>(subscriptions.waitingRequestsOf(session));
    for (const auto& [type, count] : session.requestCounts) {
        row.totalRequestCount.totalCount += count.totalCount;
        row.totalRequestCount.errorCount += count.errorCount;
        for (const auto& [index, field] : serviceCounters) {
            if (type == &UA_TYPES[index]) {
                row.*field = count;
            }
        }
    }
}

}  // namespace

void provideDiagnostics(StandardNodes& nodes, const UA_ServerDiagnosticsSummaryDataType& counted,
                        const SessionService& sessions, const SubscriptionService& subscriptions) {
    nodes.provide(UA_NS0ID_SERVER_SERVERDIAGNOSTICS_SERVERDIAGNOSTICSSUMMARY, [&] {
        std::set<base::Millis> intervals;
        for (const auto& entry : subscriptions.all()) {
            intervals.insert(entry.second->settings().interval);
        }
        UA_ServerDiagnosticsSummaryDataType summary = counted;
        summary.currentSessionCount = static_cast<std::uint32_t>(sessions.sessions().size());
        summary.currentSubscriptionCount = static_cast<std::uint32_t>(subscriptions.all().size());
        summary.cumulatedSubscriptionCount = subscriptions.createdCount();
        summary.publishingIntervalCount = static_cast<std::uint32_t>(intervals.size());
        return DataValue{
            Variant::scalar(&summary, UA_TYPES[UA_TYPES_SERVERDIAGNOSTICSSUMMARYDATATYPE])};
    });
    nodes.provide(UA_NS0ID_SERVER_SERVERDIAGNOSTICS_SUBSCRIPTIONDIAGNOSTICSARRAY, [&] {
        Variant rows = Variant::array(UA_TYPES[UA_TYPES_SUBSCRIPTIONDIAGNOSTICSDATATYPE],
                                      subscriptions.all().size());
        auto* row = rows.items<UA_SubscriptionDiagnosticsDataType>().data();
        for (const auto& entry : subscriptions.all()) {
            entry.second->describe(*row++);
        }
        return DataValue{std::move(rows)};
    });
    nodes.provide(sessionDiagnosticsArray, [&] {
        std::map<std::uint64_t, const Session*> byAge;
        for (const auto& entry : sessions.sessions()) {
            byAge[entry.second->number] = entry.second.get();
        }
        Variant rows = Variant::array(UA_TYPES[UA_TYPES_SESSIONDIAGNOSTICSDATATYPE], byAge.size());
        auto* row = rows.items<SessionRow>().data();
        for (const auto& entry : byAge) {
            describeSession(*entry.second, subscriptions, *row++);
        }
        return DataValue{std::move(rows)};
    });
    // Part 5, 6.3.4 keeps it for those who administer security, and no role of ours does.
    nodes.provide(sessionSecurityDiagnosticsArray,
                  [] { return DataValue{.status = UA_STATUSCODE_BADUSERACCESSDENIED}; });
}

}  // namespace opcbridge::ua
