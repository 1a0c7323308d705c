// The options of the hpgl driver.
#include "plotd/drivers/hpgl/device.hpp"

#include "plotd/drivers/kit/link/port.hpp"
#include "plotd/drivers/kit/motion/desk.hpp"

namespace plotd::hpgl {

const OptionTable& option_table() {
    using enum OptionType;
    // clang-format off
    static const OptionTable table = OptionTable{
        {.name = "model", .type = text, .unit = "a profile's name, or a .toml file",
         .by_default = "generic",
         .help = "The plotter's model."},
        {.name = "paper", .type = text, .unit = "one of the model's papers",
         .if_unset = "the page's own, or else the smallest that holds the page",
         .help = "The paper in the plotter."},
        {.name = "size", .type = size, .if_unset = "the page",
         .help = "The size of the medium, for a model that has no list of papers."},
        {.name = "turn", .type = flag, .by_default = "on",
         .help = "Turn a page whose long side lies across the bed's."},
        {.name = "speed", .type = speed, .unit = "mm/s", .if_unset = "the plotter's fastest",
         .help = "The speed while drawing.",
         .is_live = true},
        {.name = "force", .type = number, .range = {1, 1000},
         .help = "A cutter's force, as its FS instruction takes it.",
         .is_live = true},
        {.name = "flow", .type = choice, .choices = "poll|xonxoff|hardware|none",
         .if_unset = "poll, or xonxoff without replies",
         .help = "How overflow is prevented: by asking with ESC.B, by Xon and Xoff, or by the "
                 "plotter's DTR wired to your CTS."},
        {.name = "replies", .type = flag,
         .if_unset = "as the profile says, or off on a printer port",
         .help = "Whether the machine answers queries, as otherwise it is paced by the clock and"
                 " needs the right speed."},
    } + Desk::options() + LinkSettings::options("9600", "10");
    // clang-format on
    return table;
}

}  // namespace plotd::hpgl
