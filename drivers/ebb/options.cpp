// The options of the ebb driver.
#include "plotd/drivers/ebb/device.hpp"

#include "plotd/drivers/kit/motion/desk.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd::ebb {

const OptionTable& option_table() {
    using enum OptionType;
    // clang-format off
    static const OptionTable table = OptionTable{
        {.name = "model", .type = choice,
         .choices = "v3|v2|a4|a3|xlx|minikit|b6|a2|a1|nextdraw-8511|nextdraw-1117|nextdraw-2234",
         .by_default = "v3",
         .help = "The AxiDraw's or NextDraw's model, which gives the size of its bed."},
        {.name = "lift", .type = choice, .choices = "standard|brushless",
         .if_unset = "the model's",
         .help = "The servo that lifts the pen. An upgraded AxiDraw needs `brushless`."},
        {.name = "size", .type = size, .if_unset = "the model's",
         .help = "The size of another bed."},
        {.name = "turn", .type = flag, .by_default = "on",
         .help = "Turn a page whose long side lies across the bed's."},
        {.name = "speed", .type = speed, .unit = "mm/s", .range = {min_speed, top_speed},
         .by_default = "60",
         .help = "The speed while drawing.",
         .is_live = true},
        {.name = "acceleration", .type = number, .unit = "mm/s²", .range = {10, 1e5},
         .by_default = "762",
         .help = "The acceleration while drawing.",
         .is_live = true},
        {.name = "travel-speed", .type = speed, .unit = "mm/s", .range = {min_speed, top_speed},
         .by_default = "160",
         .help = "The speed between strokes.",
         .is_live = true},
        {.name = "travel-acceleration", .type = number, .unit = "mm/s²", .range = {10, 1e5},
         .by_default = "1143",
         .help = "The acceleration between strokes.",
         .is_live = true},
        {.name = "junction-deviation", .type = length, .unit = "mm", .range = {0.0001, 1},
         .by_default = "0.05",
         .help = "The larger this is, the faster corners are taken.",
         .is_live = true},
        {.name = "up", .type = number, .unit = "per cent", .range = {0, 100}, .by_default = "60",
         .help = "The height of the lifted pen.",
         .is_live = true},
        {.name = "down", .type = number, .unit = "per cent", .range = {0, 100}, .by_default = "30",
         .help = "The height of the pen while it draws.",
         .is_live = true},
        {.name = "contact", .type = number, .unit = "per cent", .range = {0, 100},
         .if_unset = "every lift is a full one",
         .help = "The height at which the pen just touches the paper, which allows quick lifts.",
         .is_live = true},
        {.name = "clearance", .type = number, .unit = "per cent", .range = {1, 100},
         .by_default = "5",
         .help = "How far above `contact` the pen makes a short hop.",
         .is_live = true},
        {.name = "up-rate", .type = number, .unit = "per cent", .range = {5, 100},
         .by_default = "75",
         .help = "How fast the pen is lifted.",
         .is_live = true},
        {.name = "down-rate", .type = number, .unit = "per cent", .range = {5, 100},
         .by_default = "50",
         .help = "How fast the pen is lowered.",
         .is_live = true},
        {.name = "extra-pen-wait", .type = number, .unit = "s", .range = {0, 2}, .by_default = "0",
         .help = "More time for the pen to rise or fall, if its servo is worn or its pen heavy.",
         .is_live = true},
        {.name = "min-supply", .type = number, .range = {0, 1023}, .by_default = "200",
         .help = "The board's lowest lasting reading of a working motor supply; "
                 "9 V reads about 300. 0 turns the check off."},
    } + Contact::options() + Desk::options() + LinkSettings::options("9600", "5");
    // clang-format on
    return table;
}

}  // namespace plotd::ebb
