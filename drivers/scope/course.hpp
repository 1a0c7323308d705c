// The beam's way through a picture, with the number of samples that each part of it gets.
#pragma once

#include "plotd/drivers/scope/picture.hpp"
#include "plotd/drivers/scope/settings.hpp"

namespace plotd::scope {

// Each leg ends with a sample exactly on the last of its points.
struct Leg {
    enum class Kind { trace, hold, jump };

    Kind kind;
    Polyline points;  // a hold has one, and a jump goes from where the beam is to its one
    double level;     // 0 is dark
    std::size_t samples = 0;
    double length = 0;
    double weight = 1;   // a trace that is dimmed by speed gets fewer samples for its length
    double spacing = 0;  // of a trace's samples, but for its last step
};

// It refers to the picture.
struct Course {
    std::vector<Leg> legs;
    std::size_t samples = 0;
    bool is_simplified = false;
};

// How many strokes fit into the longest sweep.
std::size_t most_strokes(const BeamSettings& beam);

// A round course, which lasts one refresh period unless the picture needs longer.
Course plan_course(const Picture& picture, const BeamSettings& beam, double full_scale_mm,
                   const Budget& budget);

}  // namespace plotd::scope
