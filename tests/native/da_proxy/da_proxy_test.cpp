#include "bridges/da_proxy/da_proxy.hpp"

#include <gmock/gmock.h>
#include <unistd.h>

#include "store/namespace_table.hpp"
#include "tests/native/scripted_ua/server.hpp"

namespace opcbridge::da_proxy {
namespace {

using namespace std::chrono_literals;
using classic::Result;
using scripted::Reaction;
using testing::Pair;
using testing::UnorderedElementsAre;

struct DaProxyTest : testing::Test {
    ~DaProxyTest() override { std::filesystem::remove_all(folder); }

    void start() {
        std::filesystem::create_directories(folder);
        proxy.reset();
        ua::ClientOptions options = server.clientOptions();
        options.storedIndices = [table = std::make_shared<store::NamespaceTable>(
                                     std::make_shared<store::Database>(folder / "state.db"), "p")](
                                    const auto& uris) { return table->indicesOf(uris); };
        proxy.emplace(std::move(options), Settings{.logsWrites = false});
        proxy->start();
    }

    void addTag(const ua::NodeId& id, const std::string& name, ua::Variant value) {
        server.nodes.addVariable(ua::NodeId(UA_NS0ID_OBJECTSFOLDER), UA_NS0ID_ORGANIZES, id, name,
                                 std::move(value));
    }

    /// The ItemID of each item at the root, by its name.
    std::map<std::string, std::string> items() {
        std::map<std::string, std::string> ids;
        for (const auto& element : proxy->browse("")) {
            if (element.isItem) {
                ids[element.name] = element.id;
            }
        }
        return ids;
    }

    da::Sample read(const std::string& id) { return proxy->read({id}, da::fromDevice).front(); }

    const std::filesystem::path folder =
        std::filesystem::temp_directory_path() / ("opcbridge-da-proxy-" + std::to_string(getpid()));
    base::ManualClock clock;
    scripted::Server server{clock};
    std::optional<DaProxy> proxy;
};

TEST_F(DaProxyTest, IdsThatAreNotUtf8ReadWellAndLeadBackToTheirOwnNodes) {
    addTag({2, "K\xFChler"}, "K\xFChler", ua::Variant("St\xF6rung \x80"));
    addTag({2, "Kühler"}, "Kühler", ua::Variant(2));
    addTag({2, std::string_view("Pump\0", 5)}, std::string("Pump\0", 5), ua::Variant(3));
    start();
    EXPECT_THAT(items(), UnorderedElementsAre(Pair("Kühler (ns-2;l-Kühler)", "ns-2;l-Kühler"),
                                              Pair("Kühler (ns-2;s-Kühler)", "ns-2;s-Kühler"),
                                              Pair("Pump", "ns-2;l-Pump␀")));
    EXPECT_EQ(read("ns-2;l-Kühler").value, classic::Value(std::string("Störung €")));
    EXPECT_EQ(read("ns-2;s-Kühler").value, classic::Value(2));
    EXPECT_EQ(read("ns-2;l-Pump␀").value, classic::Value(3));
    EXPECT_EQ(read("ns-2;l-Ж").result, Result::InvalidItemId);
}

TEST_F(DaProxyTest, TagsOfBlankRepeatedAndUnlistedNamespacesAreListedAndRead) {
    server.nodes.namespaces = {"http://opcfoundation.org/UA/", "urn:s", "urn:a", "", "urn:a", ""};
    for (const auto ns : std::vector<ua::NamespaceIndex>{2, 3, 4, 5, 8}) {
        addTag({ns, "Level"}, std::to_string(ns), ua::Variant(int{ns}));
    }
    start();
    const auto ids = items();
    ASSERT_EQ(ids.size(), 5U);
    // A client keeps its ItemIDs, and does not browse again.
    start();
    for (const auto& [name, id] : ids) {
        EXPECT_EQ(read(id).value, classic::Value(std::stoi(name))) << id;
    }
}

TEST_F(DaProxyTest, AReadThatFailsAsAWholeIsAnErrorAndABadValueIsAQuality) {
    addTag({2, "Level"}, "Level", ua::Variant(1));
    start();
    server.setValue({2, "Level"}, {}, UA_STATUSCODE_BADRESOURCEUNAVAILABLE);
    EXPECT_EQ(read("ns-2;s-Level").result, Result::Ok);
    for (const auto& [status, result] : std::vector<std::pair<ua::Status, Result>>{
             {UA_STATUSCODE_BADRESOURCEUNAVAILABLE, Result::Fail},
             {UA_STATUSCODE_BADSESSIONCLOSED, Result::Fail},
             {UA_STATUSCODE_BADOUTOFMEMORY, Result::OutOfMemory}}) {
        server.on<UA_ReadRequest>([status = status](const UA_ReadRequest& request) {
            return request.nodesToRead[0].nodeId.namespaceIndex == 2 ? Reaction::refuse(status)
                                                                     : Reaction::serve();
        });
        EXPECT_EQ(read("ns-2;s-Level").result, result) << ua::statusName(status);
        server.advance(2s);
    }
    server.isListening = false;
    server.cut();
    server.advance(1s);
    EXPECT_EQ(read("ns-2;s-Level").quality, classic::Quality::CommFailure);
}

TEST_F(DaProxyTest, SevenGroupsGetTheirValuesFromFiveSubscriptions) {
    addTag({2, "Level"}, "Level", ua::Variant(1));
    server.habits.maxSubscriptions = 5;
    start();
    std::array<da::Sample, 7> latest;
    std::vector<std::unique_ptr<da::Feed>> feeds;
    for (da::Sample& sample : latest) {
        feeds.push_back(proxy->openFeed(
            200, {[&sample](std::span<da::FeedSample> samples) { sample = samples.back().sample; },
                  [] {}, [&sample] { sample = {}; }, [] {}}));
        feeds.back()->update(std::array{da::FeedItem{1, "ns-2;s-Level"}});
    }
    server.advance(1s);
    server.setValue({2, "Level"}, ua::Variant(2));
    server.advance(200ms);
    for (const da::Sample& sample : latest) {
        EXPECT_EQ(sample.value, classic::Value(2));
        EXPECT_EQ(sample.quality, classic::Quality::Good);
    }
}

}  // namespace
}  // namespace opcbridge::da_proxy
