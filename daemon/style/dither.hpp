// Shows a tone that varies by close lines, each of which is drawn only where it is dark enough.
#pragma once

#include "plotd/daemon/style/brush.hpp"
#include "plotd/daemon/style/tone.hpp"

namespace plotd {

// The cover from which a line is drawn, where lines lie at the brush's close spacing and are
// numbered in turn. The lines of a darker tone fall between those of a paler one.
double threshold_of_line(std::int64_t number, const Brush& brush);

// Adds the parts of the line where the tone passes the threshold.
void add_where_dark(Polyline line, double threshold, const Tone& tone, const Brush& brush,
                    Paths& out);

}  // namespace plotd
