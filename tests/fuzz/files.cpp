// What people write, and what the state folder holds.
#include "alarms/condition.hpp"
#include "alarms/lists/csv.hpp"
#include "alarms/message.hpp"
#include "app/config/configuration.hpp"
#include "app/system/usage_error.hpp"
#include "base/unicode.hpp"
#include "tests/fuzz/target.hpp"

namespace opcbridge::fuzz {
namespace {

constexpr std::string_view sheet =
    R"(name,area,source,type,input,high,high_high,normal,message,responses,output,max_branches
Level,Plant/Tanks,Tank1,ExclusiveLevel,s=Level,80,90.5,,"{source}: ""{value}""",,,2
Mode,Plant,Pump1,OffNormal,s=Mode,,,Auto|Cascade,,,,
Ask,Plant,Pump1,Dialog,s=Ask,,,,Go on?,Yes|No,s=Answer,
)";

constexpr std::string_view sheetOfOtherKeys =
    R"(name|source|type|upstream|input|setpoint|low|low low|low_severity|severity|class|on_delay_ms|off_delay_ms|confirm|shelving|max_time_shelved_seconds|suppress_input|suppress_values|rate_window_ms|alarm_values|notes
A|T|NonExclusiveDeviation|plc|i=1|i=2|-1|-2|300||Safety|10|20|after_clear|yes|60|i=3|"1|x"|||
B|T|ExclusiveRateOfChange||i=1||-1|||700||||after_ack|no||||500||a note
C|T|Discrete||i=1|||||||||||||||"3|true"|
)";

constexpr std::string_view sheetOfDialogs =
    "name\tsource\ttype\tinput\tmessage\toutput\tresponses\tresponse_values\tdefault_response\t"
    "ok_response\tcancel_response\nA\tT\tDialog\ti=1\tGo?\ti=2\tGo|Stop\t1|off\tGo\tGo\tStop\n";

constexpr std::string_view configuration = R"(state_dir = 'C:\state'
[log]
level = "debug"
[server]
listen = "[::1]:4840"
security = ["None", "Basic256Sha256"]
anonymous = "viewer"
[status]
hosts = ["bridge-1"]
[[ae_wrapper]]
name = "Plant"
server = "opcae://dcs/Vendor.AE"
timeout_seconds = 2.5
[[da_proxy]]
prog_id = "Plant.DA"
clsid = "{0a000000-0000-0000-0000-000000000001}"
server = "opc.tcp://plc"
[[upstream]]
name = "plc"
server = "opc.tcp://127.0.0.1:4841"
security = "None"
timeout_ms = 5000
[[alarm]]
name = "Level"
area = "Plant/Tanks"
source = "Tank1"
type = "NonExclusiveDeviation"
input = "nsu=urn:plant;s=Level"
setpoint = "ns=2;i=7"
low = -8e1
suppress_input = "i=1"
suppress_values = [true, 2, "x"]
)";

std::optional<alarms::Definitions> readSheet(std::string_view bytes) {
    alarms::AlarmList alarmList({{"plc", {}}});
    if (!alarms::readCsv(bytes, "alarms.csv", alarmList).empty()) {
        return std::nullopt;
    }
    return std::move(alarmList).take();
}

bool csv(std::string_view bytes) {
    require(base::isValidUtf8(base::decodeTextFile(bytes)), "any file decodes to UTF-8");
    const auto definitions = readSheet(bytes);
    for (const auto& shared : definitions.value_or(alarms::Definitions{})) {
        const alarms::Definition& definition = *shared;
        require(definition.type != nullptr && !definition.name.empty(), "an alarm is complete");
        std::optional<double> above;
        for (const auto& limit : definition.limits) {
            require(!above || !limit || *limit < *above, "limits are in order");
            above = limit ? limit : above;
        }
        require(base::isValidUtf8(alarms::messageOf(definition, {})), "a message is UTF-8");
    }
    return definitions.has_value();
}

bool configurationFile(std::string_view bytes) {
    const std::string text = base::decodeTextFile(bytes);
    // This key would have the fuzzer open whatever files it names.
    if (text.find("alarm_files") != std::string::npos) {
        return false;
    }
    try {
        require(app::Configuration::parse("fuzz.toml", text, true) ==
                    app::Configuration::parse("fuzz.toml", text, true),
                "one text gives equal values");
        return true;
    } catch (const app::UsageError& failure) {
        require(std::string_view(failure.what()).starts_with("fuzz.toml"),
                "a fault names the file");
        return false;
    }
}

alarms::Condition levelAlarm() {
    static const alarms::Definition definition = *readSheet(sheet)->front();
    static const ua::DataValue reading{ua::Variant(85.0)};
    return {definition, {&reading}};
}

bool savedAlarm(std::string_view bytes) {
    const base::ManualClock clock;
    alarms::Step step(clock);
    auto condition = levelAlarm();
    if (!condition.restore(bytes, step)) {
        require(condition.save() == levelAlarm().save(), "a refused state changes nothing");
        return false;
    }
    condition.update({}, step);
    for (const auto& state : step.events) {
        static_cast<void>(alarms::messageOf(condition.definition(), state));
    }
    require(levelAlarm().restore(condition.save(), step), "a restored state can be saved again");
    return true;
}

}  // namespace

std::vector<Target> fileTargets() {
    return {
        {"csv",
         csv,
         {std::string(sheet), std::string(sheetOfOtherKeys), std::string(sheetOfDialogs),
          "\xEF\xBB\xBFList;;\r\nName;Source;Type;Input;High;Deadband\r\n"
          "F\xFCll;T;NonExclusiveRateOfChange;s=T;1.250,5;0,1\r\n"}},
        {"configuration",
         configurationFile,
         {std::string(configuration), "a = \"C:\\Users\"", "größe = 1", "[!]"}},
        {"saved-alarm",
         savedAlarm,
         {levelAlarm().save(), std::string("\1\0\0\0\0\0\1", 7) + std::string(160, '\0')}},
    };
}

}  // namespace opcbridge::fuzz
