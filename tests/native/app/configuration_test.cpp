#include "app/config/configuration.hpp"

#include <gmock/gmock.h>

#include "app/system/usage_error.hpp"

namespace opcbridge::app {
namespace {

using namespace std::chrono_literals;

constexpr std::string_view everyTable = R"(
[log]
level = "info"
[server]
listen = 4840
[status]
hosts = ["bridge"]
[com]
remote = false
[[ae_wrapper]]
name = "Plant"
server = "opcae://dcs/Vendor.AE"
user = "maria"
password_env = "SECRET"
timeout_seconds = 2.5
buffer_time_ms = 250
[[da_wrapper]]
name = "Tags"
server = "opcda://localhost/Vendor.DA"
timeout_seconds = 3
[[ae_proxy]]
prog_id = "Plant.AE"
server = "opc.tcp://plc1"
timeout_ms = 4000
session_timeout_seconds = 90
da_proxy = "plant.da"
[[da_proxy]]
prog_id = "Plant.DA"
clsid = "{0a000000-0000-0000-0000-00000000000f}"
server = "opc.tcp://plc2"
read_only = true
[[upstream]]
name = "DCS"
server = "opcda://localhost/Vendor.Tags"
sampling_ms = 500
timeout_ms = 7000
[[alarm]]
name = "Rate"
source = "Tank1"
type = "ExclusiveRateOfChange"
input = "Level"
high = 80
on_delay_ms = 1500
off_delay_ms = 100
rate_window_ms = 8000
max_time_shelved_seconds = 60
[[alarm]]
name = "Ask"
source = "Tank1"
type = "Dialog"
input = "Ask"
output = "Answer"
message = "Go on?"
responses = ["Yes", "No"]
)";

Configuration configurationIn(std::string_view text) {
    return Configuration::parse("plant.toml", text, true);
}

Configuration everyTableWith(std::string_view before, std::string_view after) {
    std::string text(everyTable);
    return configurationIn(text.replace(text.find(before), before.size(), after));
}

TEST(Configuration, TwoFilesThatMeanTheSameAreEqual) {
    const auto configuration = configurationIn(everyTable);
    EXPECT_TRUE(configuration == everyTableWith("[log]", "# A comment\n\n[log]"));
    EXPECT_TRUE(configuration == everyTableWith("listen = 4840", "listen = '127.0.0.1:4840'"));
    EXPECT_TRUE(configuration == everyTableWith("[com]\nremote = false", ""));
    EXPECT_TRUE(configuration == everyTableWith("{0a", "{0A"));
}

TEST(Configuration, AChangeShowsInItsOwnTableAlone) {
    const auto before = configurationIn(everyTable);
    const auto differences = [&](std::string_view old, std::string_view changed) {
        const auto after = everyTableWith(old, changed);
        std::string names;
        names += before.log == after.log ? "" : "log";
        names += before.server == after.server ? "" : "server";
        names += before.status == after.status ? "" : "status";
        names += before.com == after.com ? "" : "com";
        names += before.aeWrappers == after.aeWrappers ? "" : "ae_wrapper";
        names += before.daWrappers == after.daWrappers ? "" : "da_wrapper";
        names += before.aeProxies == after.aeProxies ? "" : "ae_proxy";
        names += before.daProxies == after.daProxies ? "" : "da_proxy";
        names += before.alarmServer.upstreams == after.alarmServer.upstreams ? "" : "upstream";
        names += before.alarmServer.alarms == after.alarmServer.alarms ? "" : "alarm";
        return before == after ? "nothing" : names;
    };
    EXPECT_EQ(differences("info", "debug"), "log");
    EXPECT_EQ(differences("4840", "4841"), "server");
    EXPECT_EQ(differences("bridge", "other"), "status");
    EXPECT_EQ(differences("remote = false", "remote = true"), "com");
    EXPECT_EQ(differences("SECRET", "OTHER"), "ae_wrapper");
    EXPECT_EQ(differences("Vendor.DA", "Vendor.DA.2"), "da_wrapper");
    EXPECT_EQ(differences("plc1", "plc3"), "ae_proxy");
    EXPECT_EQ(differences("read_only = true", ""), "da_proxy");
    EXPECT_EQ(differences("sampling_ms = 500", "sampling_ms = 501"), "upstream");
    EXPECT_EQ(differences("high = 80", "high = 81"), "alarm");
    EXPECT_EQ(differences("\"No\"", "\"Later\""), "alarm");
}

TEST(Configuration, EachDurationTakesEitherSuffix) {
    const auto configuration = configurationIn(everyTable);
    EXPECT_EQ(configuration.aeWrappers.at(0).options.timeout, 2500ms);
    EXPECT_EQ(configuration.aeProxies.at(0).connection.sessionTimeout, 90s);
    for (const auto& [one, other] : {
             std::pair{"timeout_seconds = 2.5", "timeout_ms = 2500"},
             {"buffer_time_ms = 250", "buffer_time_seconds = 0.25"},
             {"timeout_seconds = 3", "timeout_ms = 3000"},
             {"timeout_ms = 4000", "timeout_seconds = 4"},
             {"session_timeout_seconds = 90", "session_timeout_ms = 90000"},
             {"sampling_ms = 500", "sampling_seconds = 0.5"},
             {"timeout_ms = 7000", "timeout_seconds = 7"},
             {"on_delay_ms = 1500", "on_delay_seconds = 1.5"},
             {"off_delay_ms = 100", "off_delay_seconds = 0.1"},
             {"rate_window_ms = 8000", "rate_window_seconds = 8"},
             {"max_time_shelved_seconds = 60", "max_time_shelved_ms = 60000"},
         }) {
        EXPECT_TRUE(configuration == everyTableWith(one, other)) << other;
        EXPECT_FALSE(configuration == everyTableWith(one, "")) << one;
        const auto both = std::string(one) + "\n" + other;
        EXPECT_THAT(([&, one = one] { everyTableWith(one, both); }),
                    testing::ThrowsMessage<UsageError>(testing::HasSubstr("keep one of the two")));
    }
}

TEST(Configuration, ADurationOutOfRangeIsNamedInItsOwnUnit) {
    using testing::HasSubstr;
    using testing::ThrowsMessage;
    EXPECT_THAT([] { everyTableWith("timeout_ms = 4000", "timeout_seconds = 4000"); },
                ThrowsMessage<UsageError>(HasSubstr("timeout_seconds: must be from 0.5 to 3600")));
    EXPECT_THAT([] { everyTableWith("rate_window_ms = 8000", "rate_window_seconds = 0.05"); },
                ThrowsMessage<UsageError>(HasSubstr("rate_window_seconds: must be from 0.1 to")));
}

TEST(Configuration, KnowsWhichUrlsLeadToItsOwnServer) {
    const auto leadsHome = [](const std::string& text, const std::string& address) {
        return Configuration::parse("/site.toml", text).isOwnServer("opc.tcp://" + address);
    };
    const std::string everywhere = "[server]\nhost_names = ['bridge-1']";
    EXPECT_TRUE(leadsHome(everywhere, "127.0.0.1"));
    EXPECT_TRUE(leadsHome(everywhere, "BRIDGE-1:4840/path"));
    EXPECT_FALSE(leadsHome(everywhere, "plc.example:4840"));
    EXPECT_FALSE(leadsHome(everywhere, "localhost:4841"));
    EXPECT_TRUE(leadsHome("[server]\nlisten = 4841", "localhost:4841"));
    EXPECT_FALSE(leadsHome("[server]\nlisten = 4841", "127.0.0.2:4841"));
    EXPECT_FALSE(leadsHome("[server]\nlisten = '192.0.2.1:4840'", "localhost"));
    EXPECT_FALSE(leadsHome("", "localhost"));
}

}  // namespace
}  // namespace opcbridge::app
