#include "app/config/table.hpp"

#include <gmock/gmock.h>

#include <functional>

#include "app/config/configuration.hpp"
#include "app/system/usage_error.hpp"

namespace opcbridge::app {
namespace {

using testing::HasSubstr;

std::string faultsOf(
    std::string_view text, const std::function<void(Table&)>& read = [](Table&) {}) {
    try {
        ConfigFile file("plant.toml", text);
        read(file.root());
        file.finish();
    } catch (const UsageError& failure) {
        return failure.what();
    }
    return {};
}

TEST(Table, ReportsAllFaultsWithFileLineAndKeyInTheFilesOrder) {
    const auto read = [](Table& root) {
        for (Table* const wrapper : root.tables("ae_wrapper")) {
            wrapper->uniqueText("name", "wrappers");
            wrapper->requiredText("server");
            wrapper->integer("queue_size", 1, 9);
        }
    };
    EXPECT_EQ(faultsOf("[[ae_wrapper]]\nname = 'A'\nsever = 'x'\n[[ae_wrapper]]\nname = "
                       "'a'\nserver = 5\nqueue_size = 10\n",
                       read),
              "plant.toml:1: server: is missing from [[ae_wrapper]]\n"
              "plant.toml:3: sever: unknown key in [[ae_wrapper]]. Did you mean server?\n"
              "plant.toml:5: name: \"a\" is already used at plant.toml:2\n"
              "plant.toml:6: server: must be text in quotes\n"
              "plant.toml:7: queue_size: must be from 1 to 9, not 10");
    EXPECT_THAT(faultsOf("[ae_wrapper]\n", read),
                HasSubstr("[[ae_wrapper]], with double brackets"));
}

TEST(Table, SaysWhatToTypeForAWindowsPathInDoubleQuotes) {
    const auto read = [](Table& root) { root.path("state_dir"); };
    EXPECT_THAT(
        faultsOf("\nstate_dir = \"C:\\Plant\\state\"", read),
        testing::AllOf(HasSubstr("plant.toml:2: state_dir:"), HasSubstr("'C:\\Plant\\state'")));
    EXPECT_THAT(faultsOf(R"(state_dir = "C:\temp\new")", read), HasSubstr("'C:\\temp\\new'"));
    EXPECT_EQ(faultsOf(R"(state_dir = 'C:\temp\new')", read), "");
}

TEST(Table, ExplainsTheCommonErrorsOfSyntax) {
    EXPECT_THAT(faultsOf("name = Boilers"), HasSubstr("Text needs quotes: 'Boilers'"));
    EXPECT_THAT(faultsOf("name = “Boilers”"), HasSubstr("straight quotes"));
    EXPECT_THAT(faultsOf("writable = True"), HasSubstr("lower case"));
}

TEST(Configuration, AnEndlessFileIsRefused) {
    EXPECT_THAT(
        [] { Configuration::load("/dev/zero"); },
        testing::ThrowsMessage<UsageError>(HasSubstr("larger than the limit of 67108864 bytes")));
}

TEST(Table, ReadsListenAddresses) {
    const auto read = [](std::string_view value) {
        ConfigFile file("plant.toml", "listen = " + std::string(value));
        const auto address = file.root().listenAddress("listen");
        return address ? address->text() + (address->isLoopback() ? " here" : "") : "refused";
    };
    EXPECT_EQ(read("'0.0.0.0:4840'"), "0.0.0.0:4840");
    EXPECT_EQ(read("'[::1]:1'"), "[::1]:1 here");
    EXPECT_EQ(read("4880"), "127.0.0.1:4880 here");
    EXPECT_EQ(read("'127.plant.example:1'"), "127.plant.example:1");
    for (const auto* bad :
         {"'host'", "'host:0'", "'host:65536'", "'opc.tcp://host:1'", "'::1:4840'", "true"}) {
        EXPECT_EQ(read(bad), "refused") << bad;
    }
}

}  // namespace
}  // namespace opcbridge::app
