#include "ua/types/text.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "mapping/item_id.hpp"

namespace opcbridge::ua {
namespace {

using namespace std::string_view_literals;

TEST(UaText, ReadsWhatIsNotUtf8AsWindows1252) {
    EXPECT_EQ(readableText("Kühler Ж"), "Kühler Ж");
    EXPECT_EQ(readableText("K\xFChler \x80 20 \xB0"), "Kühler € 20 °");
    EXPECT_EQ(readableText("Ж \xE4"), "Ж ä");
    EXPECT_EQ(readableText("A\0B\0\0"sv), "A␀B");
}

TEST(UaText, EveryByteOfAnIdComesBack) {
    std::string bytes(256, '\0');
    std::iota(bytes.begin(), bytes.end(), '\0');
    const NodeId node(3, bytes);
    EXPECT_TRUE(isCleanText(mapping::toItemId(node)));
    EXPECT_EQ(mapping::parseItemId(mapping::toItemId(node)), node);
    EXPECT_EQ(NodeId::parse(printableId(node)), node);
}

TEST(UaText, AByteStringIdMayHaveEverySignSwapped) {
    EXPECT_EQ(mapping::parseItemId("ns-2;b-AQ--"), NodeId::parse("ns=2;b=AQ==").value());
}

}  // namespace
}  // namespace opcbridge::ua
