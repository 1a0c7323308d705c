#include "plotd/drivers/ebb/supply.hpp"

#include <fmt/format.h>

namespace plotd::ebb {

// About 4 V, which is also what NextDraw's own driver takes for a loss of power.
std::int64_t deepest_harmless_dip(std::int64_t least) {
    return std::min<std::int64_t>(least, 135);
}

SupplyWatch::Verdict SupplyWatch::judge(Board::Supply supply, std::int64_t least) {
    // A second's worth. Readings are counted and not timed, as the daemon may stall between two.
    constexpr int longest_sag = 50;
    reading_ = supply.reading;
    low_readings_ = reading_ < least ? low_readings_ + 1 : 0;
    if (reading_ < deepest_harmless_dip(least) || low_readings_ > longest_sag) {
        return Verdict::failed;
    }
    if (supply.has_dipped) {
        return Verdict::dipped;
    }
    return low_readings_ > 0 ? Verdict::sagging : Verdict::sound;
}

Error SupplyWatch::failure(std::int64_t least) const {
    if (reading_ >= least) {
        return Error{"the motors' power supply dipped. Check its plug and its cable."};
    }
    const bool is_absent = reading_ < deepest_harmless_dip(least);
    return Error{fmt::format(
        "{}: the board reads {}, and min-supply is {}. {}",
        is_absent ? "the motors have no power supply" : "the motors' power supply is too weak",
        reading_, least, is_absent ? "Plug the supply in." : "Check that it gives 9 V.")};
}

}  // namespace plotd::ebb
