// The options of the raster driver.
#include "plotd/drivers/raster/device.hpp"

namespace plotd::raster {

const OptionTable& option_table() {
    using enum OptionType;
    // clang-format off
    static const OptionTable table{
        {.name = "dpi", .type = number, .unit = "pixels an inch", .range = {1, 10'000},
         .by_default = "150",
         .help = "The resolution."},
        {.name = "background", .type = choice, .choices = "white|transparent",
         .by_default = "white",
         .help = "The colour of the paper."},
        {.name = "antialias", .type = flag, .by_default = "on",
         .help = "Smooth edges, with 32 samples a pixel, or up to 9 for fills with depth, vertex"
                 " colours or a texture."},
    };
    // clang-format on
    return table;
}

}  // namespace plotd::raster
