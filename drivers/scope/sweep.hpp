// The samples that take a beam once through a picture.
#pragma once

#include "plotd/drivers/scope/picture.hpp"
#include "plotd/drivers/scope/settings.hpp"

namespace plotd::scope {

struct Sweep {
    std::vector<float> values;  // X, Y and perhaps Z of each sample
    double refresh = 0;         // 0 for the idle sweep
    bool is_simplified = false;
    bool is_overdriven = false;  // some of it was cut off at full scale
};

// Its end leads back to its start, so it can repeat. An empty picture gives the idle sweep.
Sweep make_sweep(Picture picture, const BeamSettings& beam, Size page, const Budget& of_job);

// For an empty screen. The beam is blanked if there is a Z channel, and is otherwise kept at the
// screen's edge.
Sweep idle_sweep(const BeamSettings& beam);

}  // namespace plotd::scope
