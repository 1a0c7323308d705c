// The options of the vst driver.
#include "plotd/drivers/vst/device.hpp"

#include "plotd/drivers/scope/options.hpp"

namespace plotd::vst {

const OptionTable& option_table() {
    using enum OptionType;
    // clang-format off
    static const OptionTable table = OptionTable{
        {.name = "timeout", .type = number, .unit = "s", .range = {0.1, 60}, .by_default = "2",
         .help = "How long the board may take no bytes before the job fails."},
    } + scope::screen_options();
    // clang-format on
    return table;
}

}  // namespace plotd::vst
