// The options of the scope driver.
#include "plotd/drivers/scope/settings.hpp"

namespace plotd::scope {

OptionTable screen_options() {
    using enum OptionType;
    // clang-format off
    return {
        {.name = "refresh", .type = number, .unit = "Hz", .range = {1, 1000}, .by_default = "60",
         .help = "How often the picture is drawn.", .is_live = true},
        {.name = "gain", .type = number, .unit = "times", .range = {0.001, 100}, .by_default = "1",
         .help = "Enlarge the picture.", .is_live = true},
        {.name = "gain-x", .type = number, .unit = "times", .range = {0.001, 100},
         .by_default = "1",
         .help = "Widen the picture.", .is_live = true},
        {.name = "gain-y", .type = number, .unit = "times", .range = {0.001, 100},
         .by_default = "1",
         .help = "Heighten the picture.", .is_live = true},
        {.name = "offset-x", .type = number, .unit = "of full scale", .range = {-1, 1},
         .by_default = "0",
         .help = "Move the picture to the right.", .is_live = true},
        {.name = "offset-y", .type = number, .unit = "of full scale", .range = {-1, 1},
         .by_default = "0",
         .help = "Move the picture up.", .is_live = true},
        {.name = "rotation", .type = number, .unit = "degrees", .range = {-180, 180},
         .by_default = "0",
         .help = "Turn the picture clockwise about its centre.", .is_live = true},
        {.name = "invert-x", .type = flag, .by_default = "off",
         .help = "Mirror the picture from left to right.", .is_live = true},
        {.name = "invert-y", .type = flag, .by_default = "off",
         .help = "Mirror the picture from top to bottom.", .is_live = true},
        {.name = "swap", .type = flag, .by_default = "off",
         .help = "Put X on the second channel.", .is_live = true},
        {.name = "order", .type = choice, .choices = "shortest|keep", .by_default = "shortest",
         .help = "Join the strokes and make a short round tour of them, or keep the client's "
                 "order.", .is_live = true},
    };
    // clang-format on
}

const OptionTable& option_table() {
    using enum OptionType;
    // clang-format off
    static const OptionTable table = OptionTable{
        {.name = "rate", .type = whole, .unit = "samples a second", .range = {8000, 1'536'000},
         .by_default = "48000",
         .help = "The sample rate."},
        {.name = "channels", .type = whole, .range = {2, 3}, .by_default = "2",
         .help = "A third channel carries Z, the brightness."},
        {.name = "duration", .type = number, .unit = "s", .range = {0, 86'400},
         .if_unset = "1 for a WAV file",
         .help = "A job lasts at least this long, and then the beam goes idle."},
        {.name = "format", .type = choice, .choices = "f32|s16|s24", .by_default = "f32",
         .help = "The samples of a WAV file or a pipe."},
        {.name = "latency", .type = number, .unit = "s", .range = {0.001, 1}, .by_default = "0.05",
         .help = "The length of a sound card's buffer."},
        {.name = "min-refresh", .type = number, .unit = "Hz", .range = {1, 1000},
         .by_default = "25",
         .help = "A detailed picture is swept more slowly, down to this rate.", .is_live = true},
        {.name = "dwell-us", .type = number, .unit = "µs", .range = {0, 1000}, .by_default = "60",
         .help = "The wait where a stroke turns right back, with less for gentler turns and none"
                 " below 20°.", .is_live = true},
        {.name = "dot-us", .type = number, .unit = "µs", .range = {0, 1000}, .by_default = "100",
         .help = "The time of a dot.", .is_live = true},
        {.name = "jump", .type = whole, .unit = "samples", .range = {1, 16}, .by_default = "2",
         .help = "The steps of a jump: 1 rings by about 13%, 2 by 3% and 4 by 2%, but more steps"
                 " leave more trace.", .is_live = true},
        {.name = "coupling-hz", .type = number, .unit = "Hz", .range = {0, 100}, .by_default = "0",
         .help = "The corner frequency of an AC-coupled output, which is then corrected for.",
         .is_live = true},
        {.name = "settle-us", .type = number, .unit = "µs", .range = {0, 1000}, .by_default = "40",
         .when = "channels=3",
         .help = "The dark wait after a jump.", .is_live = true},
        {.name = "z-delay", .type = whole, .unit = "samples", .range = {-64, 64}, .by_default = "0",
         .when = "channels=3",
         .help = "How much later Z comes than X and Y.", .is_live = true},
        {.name = "z-polarity", .type = choice, .choices = "positive|negative",
         .by_default = "positive", .when = "channels=3",
         .help = "With positive, dark is 0 and full is +1, and with negative the other way "
                 "round."},
        {.name = "intensity", .type = choice, .choices = "z|speed", .by_default = "z",
         .when = "channels=3",
         .help = "How a pen's intensity dims the beam."},
        {.name = "intensity", .type = choice, .choices = "speed", .by_default = "speed",
         .help = "Without Z, a pen's intensity dims the beam by its speed."},
    } + screen_options();
    // clang-format on
    return table;
}

}  // namespace plotd::scope
