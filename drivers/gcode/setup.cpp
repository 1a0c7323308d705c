// What set-up asks about a Grbl or Marlin machine.

#include "plotd/drivers/gcode/device.hpp"
#include "plotd/drivers/setup_guide.hpp"

namespace plotd::gcode {
namespace {

using Order = Interview::Order;

// A plotter with Grbl 0.9 most likely has robottini's fork, which drives a servo.
void choose_pen_lift(Interview& owner) {
    if (!owner.option("model").empty()) {
        return;
    }
    const bool is_marlin = owner.option("firmware") == "marlin";
    const bool is_old = owner.banner.starts_with("Grbl 0.9");
    const Choice z{"z", "A stepper motor on the Z axis"};
    const Choice servo{"servo", "A small servo"};
    const std::string lift =
        owner.choose("What lifts the pen?", {is_old ? servo : z, is_old ? z : servo});
    if (lift == "servo" && !is_marlin) {
        owner.set({{"model", is_old ? "grbl-servo-robottini" : "grbl-servo-cprezzi"}});
    } else if (lift == "z" && is_marlin) {
        owner.set({{"model", "printer"}});
    } else {
        owner.set({{"pen", lift}});
    }
}

void measure_bed(Interview& owner) {
    const bool is_marlin = owner.option("firmware") == "marlin";
    const char* const hint = is_marlin ? "" : "Leave it empty to ask the machine.";
    owner.ask_option("size", is_marlin ? "200x200" : "",
                     "How far can the pen go, such as 300x200 mm?", hint);
}

void ask_for_switches(Interview& owner) {
    const bool usual = owner.option("firmware") == "marlin" || owner.option("model") == "idraw";
    if (!owner.ask_yes("Does it have switches to home on?", usual)) {
        owner.set({{"endstops", "off"}});
    }
}

// An owner who comes back has fitted the pen already, and it no longer stands at Z0.
const char* how_to_fit_pen(Interview& owner) {
    if (owner.is_revisit) {
        return "";
    }
    if (owner.option("model") == "idraw") {
        return "Its pen is lifted now: fit it about 3 mm above the paper.";
    }
    return owner.option("pen") == "z" ? "Fit the pen so that it just touches the paper at Z0." : "";
}

bool jog_and_ask(Interview& owner, PagePoint by, const std::string& way) {
    owner.order(Order::jog, by);
    const bool is_right = owner.ask_yes("Did " + way + ", as seen from the paper?", true);
    owner.order(Order::jog, {-by.x, -by.y});
    return is_right;
}

// Without switches the axes are tried in the middle, where a wrong direction hits nothing.
void find_axes(Interview& owner) {
    const bool has_switches = owner.option("endstops") != "off";
    if (has_switches) {
        owner.await("The machine is about to home. Clear its bed.", how_to_fit_pen(owner),
                    "Home it");
        owner.order(Order::home, {});
    } else {
        owner.await_push("Push the carriage to the middle of the bed.", how_to_fit_pen(owner));
    }
    const bool starts_at_top = owner.option("origin").starts_with("top");
    const bool goes_right = jog_and_ask(owner, {10, 0}, "the pen go to the right");
    const bool goes_up = starts_at_top ? jog_and_ask(owner, {0, 10}, "it come towards you")
                                       : jog_and_ask(owner, {0, -10}, "it go away from you");
    if (!goes_right || !goes_up) {
        const std::string edge = goes_up == starts_at_top ? "top" : "bottom";
        owner.set({{"origin", edge + (goes_right ? "-left" : "-right")},
                   {"x-axis", goes_right ? "right" : "left"},
                   {"y-axis", goes_up ? "up" : "down"}});
    }
    if (has_switches) {
        owner.order(Order::home, {});
    }
}

void find_corner(Interview& owner) {
    if (owner.option("endstops") == "off") {
        const std::string corner = owner.option("origin") + " corner";
        owner.await_push("Push the carriage into the " + corner + ", and lay paper there.", "");
    }
}

// Marlin and FluidNC are told to hold theirs without a stored setting.
void offer_to_hold_motors(Interview& owner) {
    if (owner.option("firmware") == "marlin" || owner.option("firmware") == "fluidnc") {
        return;
    }
    owner.notes.emplace_back(
        "Grbl can keep its motors on while it stands, so that changing a pen cannot shift the "
        "drawing.");
    if (owner.option("model") == "idraw") {
        owner.notes.emplace_back(
            "Without that, an iDraw's pen also rises by itself whenever it stands.");
    }
    const bool holds = owner.ask_yes("Keep them on?", true, "That stores $1=255 in the machine.");
    owner.set({{"hold-motors", holds ? "on" : "off"}});
}

}  // namespace

const SetupGuide setup_guide{
    .kinds = {{3, {"grbl", "A Grbl machine"}, "gcode:?baud=115200&firmware=grbl"},
              {4, {"marlin", "A 3-D printer"}, "gcode:?baud=115200&firmware=marlin"}},
    .describe = {choose_pen_lift, measure_bed, ask_for_switches},
    .adjust = {find_axes, find_corner, offer_to_hold_motors}};

}  // namespace plotd::gcode
