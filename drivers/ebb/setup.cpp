// What set-up asks about an AxiDraw.

#include "plotd/drivers/ebb/device.hpp"
#include "plotd/drivers/setup_guide.hpp"

namespace plotd::ebb {
namespace {

void choose_model(Interview& owner) {
    const std::vector<Choice> models{{"v3", "AxiDraw V2, V3 or SE/A4"},
                                     {"a3", "AxiDraw V3/A3 or SE/A3"},
                                     {"a2", "AxiDraw SE/A2"},
                                     {"a1", "AxiDraw SE/A1"},
                                     {"xlx", "AxiDraw V3 XLX"},
                                     {"minikit", "AxiDraw MiniKit"},
                                     {"b6", "AxiDraw V3/B6"},
                                     {"nextdraw-8511", "NextDraw 8511"},
                                     {"nextdraw-1117", "NextDraw 1117"},
                                     {"nextdraw-2234", "NextDraw 2234"}};
    owner.set({{"model", owner.choose("Which model is it?", models)}});
}

void choose_lift(Interview& owner) {
    if (!owner.option("model").starts_with("nextdraw") &&
        owner.ask_yes("Has it been upgraded to the brushless pen lift?", false, "Most have not.")) {
        owner.set({{"lift", "brushless"}});
    }
}

void find_corner(Interview& owner) {
    owner.await_push("Push the carriage into the top left corner, and lay paper there.", "");
}

}  // namespace

const SetupGuide setup_guide{.kinds = {{5, {"axidraw", "An AxiDraw or a NextDraw"}, "ebb:"}},
                             .describe = {choose_model, choose_lift},
                             .adjust = {find_corner}};

}  // namespace plotd::ebb
