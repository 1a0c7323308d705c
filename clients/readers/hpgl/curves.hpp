// HP-GL's arcs and Béziers, as the chords that a plotter draws for them. All is in user units.
#pragma once

#include "plotd/clients/readers/hpgl/scaling.hpp"

namespace plotd::hpgl_reader {

// An instruction's chord parameter, which is an angle or, after CT1, a deviation.
struct Chords {
    std::optional<double> given;
    bool is_deviation = false;

    double degrees(double radius) const;
};

// Each gives the points after `from`. A positive sweep is anticlockwise.
std::vector<Place> arc_about(Place centre, Place from, double sweep, const Chords& chords);
std::vector<Place> arc_through(Place from, Place via, Place to, const Chords& chords);
std::vector<Place> bezier(Place from, Place first, Place second, Place to);

}  // namespace plotd::hpgl_reader
