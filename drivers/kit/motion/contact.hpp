// Where the pen meets the paper. A machine that knows this need not wait for the pen's whole swing
// between two strokes. Such a hop is called a quick lift.
#pragma once

#include <algorithm>
#include <optional>

#include "plotd/protocol/option_table.hpp"

namespace plotd {

// Heights are shares of the pen's swing: 0 is `down` and 1 is `up`.
struct Contact {
    double touching = 0;   // the pen inks here and below
    double hovering = 0;   // the height of a short hop
    double short_hop = 0;  // mm: the longest hop that is made at that height

    // Nothing unless `contact` is given. `clearance` is used if that option has no value.
    static std::optional<Contact> read(TableReader& options, double down, double up,
                                       double clearance = 0);

    // The options that have the same unit in every driver. Each driver adds its own `contact` and
    // `clearance`.
    static OptionTable options();
};

// The timing of a quick lift by a servo, in seconds. A servo may follow its command promptly or
// late. A lead is the time for which the carriage keeps moving after the command. Leads assume the
// promptest servo, and waits the latest.
struct ServoHops {
    double short_hop = 0;  // mm

    // From the command to lift.
    double lift_lead = 0;  // the pen still inks, so the stroke may go on for so long
    double clear = 0;      // it is off the paper
    double hovering = 0;   // it is at the height of a short hop

    // From the command to come down to that height, which ends a long hop. Unset where the pen
    // cannot be moved while the carriage travels.
    std::optional<double> sunk;

    // From the command to lower.
    double landing_lead = 0;     // the pen is still clear, so the travel may go on for so long
    double landed = 0;           // it inks, coming from the height of a short hop
    double landed_from_top = 0;  // the same, coming from `up`
    double settled = 0;          // it is at `down`

    // The leads assume a pen that has come to rest. After a move of only `seconds` it may still be
    // swinging, so the lead is shortened.
    double lead_after_stroke(double seconds) const {
        return std::clamp(seconds - (settled - landed), 0.0, lift_lead);
    }
    double lead_after_travel(double seconds) const {
        return std::clamp(seconds - (hovering - clear), 0.0, landing_lead);
    }
};

}  // namespace plotd
