// The servo that lifts the pen: how the board drives it, and how long the pen takes to follow.
#pragma once

#include <string>
#include <vector>

#include "plotd/drivers/kit/motion/motion.hpp"

namespace plotd::ebb {

enum class LiftKind { standard, brushless };

enum class PenHeight { up, down };

struct Lift {
    LiftKind kind = LiftKind::standard;
    double up = 0;  // per cent of the servo's range
    double down = 0;
    double extra_seconds = 0;
    double up_rate = 75;  // per cent of the fastest that the pulse is changed
    double down_rate = 50;
    std::optional<Contact> contact;

    // The board forgets these settings when it restarts, and other programs change them.
    std::vector<std::string> set_up_commands() const;

    // Sets the board's pen-up position to the height of a short hop, or back to `up`.
    std::string set_up_command(bool hovers) const;

    // Sends the pen to a height. The board then waits so long before its next move.
    std::string command(PenHeight to, double seconds) const;

    // The longest that the pen takes to get there from the other height.
    double seconds_to(PenHeight to) const;

    // The same from any height, for a pen that may have been left anywhere.
    double seconds_from_anywhere(PenHeight to) const;

    // Nothing without a contact height.
    std::optional<ServoHops> hops(MotionModel::Pace drawing, MotionModel::Pace travel) const;
};

}  // namespace plotd::ebb
