#include "mapping/item_id.hpp"

#include <gtest/gtest.h>

#include <cstring>
#include <random>

namespace opcbridge::mapping {
namespace {

std::string nodeOf(std::string_view itemId) {
    const auto node = parseItemId(itemId);
    return node ? node->toString() : "invalid";
}

TEST(ItemId, SwapsOnlyTheSignsOfTheSyntax) {
    for (const auto& [node, itemId] : std::vector<std::pair<std::string, std::string>>{
             {"i=2258", "i-2258"},
             {"ns=4;i=10", "ns-4;i-10"},
             {"ns=2;s=FIC-101", "ns-2;s-FIC-101"},
             {"ns=2;s=A=B", "ns-2;s-A=B"},
             {"ns=2;s=X;s=Y", "ns-2;s-X;s=Y"},
             {"s=ns=2;i=1", "s-ns=2;i=1"},
             {"ns=2;s=A*B", "ns-2;s-A*B"},
             {"ns=2;b=AQ==", "ns-2;b-AQ=="},
             {"ns=2;g=09087e75-8e5e-499b-954f-f2a9603db28a",
              "ns-2;g-09087e75-8e5e-499b-954f-f2a9603db28a"},
         }) {
        EXPECT_EQ(toItemId(ua::NodeId::parse(node).value()), itemId);
        EXPECT_EQ(nodeOf(itemId), node);
        EXPECT_EQ(nodeOf(node), node);
    }
}

TEST(ItemId, ReadsTheFormsOfTheAnnexAndOfTheFoundationsProxy) {
    EXPECT_EQ(nodeOf("ns-4,s-FL102"), "ns=4;s=FL102");
    EXPECT_EQ(nodeOf("ns*2;s*FIC-101"), "ns=2;s=FIC-101");
    EXPECT_EQ(nodeOf("ns*2;s*A*B**C"), "ns=2;s=A=B*C");
    EXPECT_EQ(nodeOf("ns*2;b*AQ**"), "ns=2;b=AQ==");
    EXPECT_EQ(nodeOf("ns-2;b-AQ--"), "ns=2;b=AQ==");
    EXPECT_EQ(nodeOf("b-AQI-"), "b=AQI=");
    EXPECT_EQ(nodeOf("i*2258"), "i=2258");
}

TEST(ItemId, RefusesOtherText) {
    for (const char* text : {"", "Level", "ns", "ns;", "ns-;i-1", "ns-2", "ns-2;", "ns-65536;i-1",
                             "i-4294967296", "i-", "x-1", "g-12", "b-A"}) {
        EXPECT_EQ(nodeOf(text), "invalid") << text;
    }
}

TEST(ItemId, IsLosslessForAnyNodeId) {
    std::mt19937 random(4);
    constexpr std::string_view alphabet = "-=*;,nsigb019 /\\%";
    for (int round = 0; round < 5'000; ++round) {
        const auto ns = static_cast<ua::NamespaceIndex>(random() % 3 == 0 ? 0 : random());
        std::string text(1 + random() % 12, ' ');
        for (char& character : text) {
            character = alphabet[random() % alphabet.size()];
        }
        std::string bytes(sizeof(UA_Guid), ' ');
        for (char& byte : bytes) {
            byte = static_cast<char>(random());
        }
        UA_Guid guid;
        std::memcpy(&guid, bytes.data(), sizeof guid);
        UA_NodeId opaque{ns, UA_NODEIDTYPE_BYTESTRING};
        opaque.identifier.byteString = ua::borrow(std::string_view(bytes).substr(random() % 16));
        for (const ua::NodeId& node :
             {ua::NodeId(ns, static_cast<std::uint32_t>(random())), ua::NodeId(ns, text),
              ua::NodeId(UA_NODEID_GUID(ns, guid)), ua::NodeId(opaque)}) {
            ASSERT_EQ(parseItemId(toItemId(node)), node) << node.toString();
        }
    }
}

}  // namespace
}  // namespace opcbridge::mapping
