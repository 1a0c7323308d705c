// Judges the readings of the motors' power supply. The board runs on USB power, and counts steps
// whether or not the motors make them.
#pragma once

#include "plotd/drivers/ebb/board.hpp"

namespace plotd::ebb {

// The watch expects a reading about this often, as firmware 2 remembers no dip.
inline constexpr Duration supply_interval = std::chrono::milliseconds(20);

// Below this reading the motors may lose steps at once. `least` is the option min-supply.
std::int64_t deepest_harmless_dip(std::int64_t least);

class SupplyWatch {
public:
    enum class Verdict {
        sound,
        sagging,  // low, as under a passing load. Later readings decide.
        dipped,   // it has been too low for the motors, and is back
        failed,
    };

    Verdict judge(Board::Supply supply, std::int64_t least);

    // For the last verdict, if that was `dipped` or `failed`.
    Error failure(std::int64_t least) const;

private:
    std::int64_t reading_ = 0;
    int low_readings_ = 0;  // in a row
};

}  // namespace plotd::ebb
