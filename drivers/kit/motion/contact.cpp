#include "plotd/drivers/kit/motion/contact.hpp"

#include <fmt/format.h>

#include <cmath>

#include "plotd/protocol/base/decimal.hpp"

namespace plotd {

std::optional<Contact> Contact::read(TableReader& options, double down, double up,
                                     double clearance) {
    const std::optional<double> height = options.find<double>("contact");
    clearance = options.find<double>("clearance").value_or(clearance);
    const double short_hop = options.get<double>("short-hop");
    if (!options.get<bool>("quick-lifts") || !height) {
        return std::nullopt;
    }
    const double touching = (*height - down) / (up - down);
    if (up == down || touching < 0 || touching >= 1) {
        throw OptionError("contact",
                          fmt::format("is {}, which is not between `down` at {} and `up` at {}. "
                                      "Change it with them, or add quick-lifts=off",
                                      decimal(*height), decimal(down), decimal(up)));
    }
    return Contact{touching, std::min(1.0, touching + clearance / std::abs(up - down)), short_hop};
}

OptionTable Contact::options() {
    using enum OptionType;
    // clang-format off
    return {
        {.name = "short-hop", .type = length, .unit = "mm", .range = {0, 10'000},
         .by_default = "15",
         .help = "With `contact`, the longest hop for which the pen rises only by `clearance`.",
         .is_live = true},
        {.name = "quick-lifts", .type = flag, .by_default = "on",
         .help = "Whether `contact` is used, if it is given.",
         .is_live = true},
    };
    // clang-format on
}

}  // namespace plotd
