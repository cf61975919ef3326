#include "status/routes.hpp"

#include <gmock/gmock.h>

#include "base/text.hpp"
#include "site.hpp"

namespace opcbridge::status {
namespace {

using testing::HasSubstr;

class Page : public testing::Test, protected TestSite {
protected:
    Response get(const std::string& path, const Parameters& parameters = {}) {
        return routes.answer({"GET", "localhost:4880", path, parameters});
    }

    Snapshot snapshot{clock.now(),
                      clock.now(),
                      {{.kind = "ae_wrapper",
                        .name = "Boilers \"1\"\\\n",
                        .upstream = "opcae://localhost/Plant",
                        .state = base::LinkState::Connected,
                        .lost = 3,
                        .audits = 5,
                        .auditDifferences = 2}},
                      UaServer{"opc.tcp://127.0.0.1:4840"}};
    Routes routes{{}, [this] { return snapshot; }, list};
};

TEST_F(Page, IsHealthyOnlyWhileEveryUpstreamIsConnected) {
    EXPECT_EQ(get("/healthz").status, 200);
    snapshot.bridges.push_back({.name = "plc", .upstream = "opc.tcp://plc"});
    EXPECT_EQ(get("/healthz").status, 503);
    snapshot.bridges[1].state = base::LinkState::Faulted;
    snapshot.bridges[1].fault = {"it refuses", "Start it."};
    snapshot.server->isResponding = false;
    EXPECT_EQ(get("/healthz").body,
              "plc: no link to opc.tcp://plc: it refuses. Start it.\n"
              "the UA server at opc.tcp://127.0.0.1:4840 is not responding\n");
}

TEST_F(Page, IsNotHealthyUntilEveryAlarmListIsKnown) {
    TestBridge proxy(stream, "Plant.AE", "ae_proxy");
    snapshot.bridges.push_back({.kind = "ae_proxy", .name = "Plant.AE", .upstream = "opc.tcp://a"});
    EXPECT_EQ(get("/healthz").body, "Plant.AE: no link to opc.tcp://a: still connecting\n");

    snapshot.bridges[1].state = base::LinkState::Connected;
    EXPECT_EQ(get("/healthz").status, 503);
    EXPECT_EQ(get("/healthz").body, "Plant.AE: the alarm list is not yet known\n");
    EXPECT_THAT(get("/api/status").body, HasSubstr(R"("unknown_bridges":["Plant.AE"])"));
    EXPECT_THAT(get("/api/status").body, HasSubstr(R"("healthy":false)"));
    EXPECT_THAT(get("/api/alarms").body, HasSubstr(R"("known":false)"));
    EXPECT_THAT(get("/metrics").body, HasSubstr("\nopcbridge_healthy 0\n"));
    EXPECT_THAT(get("/metrics").body, HasSubstr("\nopcbridge_alarms_known 0\n"));

    proxy.setListKnown(true);
    EXPECT_EQ(get("/healthz").status, 200);
    EXPECT_THAT(get("/api/status").body, HasSubstr(R"("known":true)"));
    proxy.setListKnown(false);
    EXPECT_EQ(get("/healthz").status, 503);
}

TEST_F(Page, DoesNotKnowTheAlarmsWhileALinkThatFeedsThemIsDown) {
    snapshot.bridges.push_back({.kind = "da_proxy"});
    EXPECT_THAT(get("/api/alarms").body, HasSubstr(R"("known":true)"));
    snapshot.bridges.push_back({.kind = "upstream"});
    EXPECT_THAT(get("/api/alarms").body, HasSubstr(R"("known":false)"));
    const TestBridge alarms(stream, "Alarms", "alarm_server");
    EXPECT_EQ(snapshot.problems(list.summary().unknown).size(), 2);
}

TEST_F(Page, SaysWhyALinkWaitsAndWhatItWarnsOf) {
    base::Health health("upstream", "dcs", "opcda://dcs/Tags", clock);
    health.waiting({"the server is loading", ""});
    health.warn("callbacks", "the group is polled");
    snapshot.bridges = {health.snapshot()};
    EXPECT_EQ(get("/healthz").body, "dcs: no link to opcda://dcs/Tags: the server is loading\n");
    const std::string json = get("/api/status").body;
    EXPECT_THAT(json, HasSubstr(R"("fault":null)"));
    EXPECT_THAT(json, HasSubstr(R"("waiting":{"cause":"the server is loading","cure":""})"));
    EXPECT_THAT(json, HasSubstr(R"("warnings":["the group is polled"])"));
    EXPECT_THAT(get("/metrics").body, HasSubstr(R"(warnings{kind="upstream",name="dcs"} 1)"));
}

TEST_F(Page, ListsAHundredBadTagsInTheStatusAndAllOnRequest) {
    std::vector<base::BadTag> tags;
    for (int i = 1; i <= 101; ++i) {
        tags.push_back({"T" + std::to_string(i), "Tank", "Level", "BadSensorFailure"});
    }
    snapshot.bridges[0].badTags = std::make_shared<const std::vector<base::BadTag>>(tags);
    const std::string json = get("/api/status").body;
    EXPECT_THAT(json, HasSubstr(R"("bad_tag_count":101)"));
    EXPECT_THAT(json, HasSubstr(R"("status":"BadSensorFailure","tag":"T100"}])"));
    EXPECT_THAT(get("/api/bad-tags").body, testing::EndsWith(R"("tag":"T101"}]})"));
}

TEST_F(Page, MarksMoreThanTenInTenMinutesAsAFlood) {
    for (int i = 0; i < 10; ++i) {
        line.send({{std::to_string(i)}});
    }
    EXPECT_THAT(get("/api/status").body, testing::Not(HasSubstr(R"("flood":true)")));
    line.send({{"one more"}});
    const std::string json = get("/api/status").body;
    EXPECT_THAT(json, HasSubstr(R"("flood":true,"known":true,"last_ten_minutes":11)"));
    EXPECT_THAT(json, HasSubstr(R"({"count":11,"flood":true,)"));
}

TEST_F(Page, CountsAudits) {
    EXPECT_THAT(get("/api/status").body, HasSubstr(R"("audit_differences":2,"audits":5)"));
    EXPECT_THAT(get("/metrics").body,
                testing::ContainsRegex("\nopcbridge_bridge_audits_total[^\n]* 5\n.*"
                                       "\nopcbridge_bridge_audit_differences_total[^\n]* 2\n"));
}

TEST_F(Page, GivesMetricsWithEscapedLabels) {
    const Response response = get("/metrics");
    EXPECT_EQ(response.contentType, "text/plain; version=0.0.4; charset=utf-8");
    EXPECT_THAT(response.body, HasSubstr(R"(
# TYPE opcbridge_bridge_lost_total counter
opcbridge_bridge_lost_total{kind="ae_wrapper",name="Boilers \"1\"\\\n"} 3
)"));
    EXPECT_THAT(response.body, HasSubstr("\nopcbridge_start_time_seconds 1767225600\n"));
}

TEST_F(Page, SearchesForSixteenWordsAtMost) {
    const auto search = [this](std::size_t words) {
        return get("/api/alarms",
                   {{"search", base::join(std::vector<std::string>(words, "a"), " ")}});
    };
    EXPECT_EQ(search(16).status, 200);
    EXPECT_THAT(search(17).body, HasSubstr("at most 16 words"));
}

TEST_F(Page, GivesValidJsonForAnyText) {
    line.send({{.source = "\"\n", .severity = 5, .message = "\xFF", .since = {}, .time = {}}});
    EXPECT_EQ(get("/api/alarms").body,
              R"({"known":true,"total":1,"matching":1,"offset":0,"alarms":[{"acked":false,)"
              R"("active":true,"branch":false,"bridge":"Line1","comment":"","condition":"Level",)"
              R"("confirmed":true,"message":")"
              "\uFFFD"
              R"(","quality":"Good","severity":5,"since":null,"source":"\"\n",)"
              R"("suppressed_or_shelved":false,"time":null}]})");
}

TEST_F(Page, SaysWhatIsWrongWithARequest) {
    EXPECT_THAT(get("/api/alarms", {{"sort", "colour"}}).body, HasSubstr("one of state, severity"));
    EXPECT_EQ(get("/api/alarms", {{"limit", "-1"}}).status, 400);
    EXPECT_EQ(get("/api/alarms", {{"serach", "x"}}).status, 400);
    EXPECT_EQ(get("/../CMakeLists.txt").status, 404);
    EXPECT_EQ(routes.answer({"POST", "localhost", "/"}).status, 405);
    EXPECT_EQ(routes.answer({"GET", "example.org", "/"}).status, 403);
}

TEST(HostRules, RefuseForeignNames) {
    for (const auto* host :
         {"localhost", "LOCALHOST:80", "127.0.0.1:4880", "[::1]", "[::1]:4880"}) {
        EXPECT_TRUE(HostRules{}.allows(host)) << host;
    }
    for (const auto* host : {"example.org", "localhost.example.org", "127.0.0.1.example.org",
                             "localhost:80@example.org", "192.0.2.1:4880"}) {
        EXPECT_FALSE(HostRules{}.allows(host)) << host;
    }
    const HostRules onNetwork{{"bridge-1"}, true};
    EXPECT_TRUE(onNetwork.allows("192.0.2.1:4880"));
    EXPECT_TRUE(onNetwork.allows("[2001:db8::1]:4880"));
    EXPECT_TRUE(onNetwork.allows("Bridge-1:4880"));
    EXPECT_FALSE(onNetwork.allows("bridge-1.example.org"));
}

}  // namespace
}  // namespace opcbridge::status
