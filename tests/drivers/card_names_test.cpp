#include "plotd/drivers/scope/card_names.hpp"

#include <gmock/gmock.h>

namespace plotd::scope {
namespace {

using testing::ElementsAre;

std::vector<std::string> some_cards() {
    return {"HDA: Analog (hw:0,0)", "M4: USB Audio (hw:2,0)", "Twin: - (hw:3,0)",
            "Twin: - (hw:4,0)", "default"};
}

TEST(SoundCards, AreFoundAfterTheyHaveBeenRenumbered) {
    EXPECT_THAT(cards_called("M4: USB Audio (hw:1,0)", some_cards()), ElementsAre(1));
    EXPECT_THAT(cards_called("M4: USB Audio (hw:2,1)", some_cards()), ElementsAre());
    EXPECT_THAT(cards_called("Twin: - (hw:4,0)", some_cards()), ElementsAre(3));
    EXPECT_THAT(cards_called("Twin: - (hw:1,0)", some_cards()), ElementsAre(2, 3));
    EXPECT_THAT(cards_called("usb", some_cards()), ElementsAre(1));
}

TEST(SoundCards, AreListedWithoutTheirNumberUnlessItIsNeeded) {
    EXPECT_EQ(lasting_card_name("M4: USB Audio (hw:2,0)", some_cards()), "M4: USB Audio");
    EXPECT_EQ(lasting_card_name("Twin: - (hw:3,0)", some_cards()), "Twin: - (hw:3,0)");
}

}  // namespace
}  // namespace plotd::scope
