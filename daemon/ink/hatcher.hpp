// Chooses the lines with which a pen draws a fill as it arrives.
#pragma once

#include "plotd/daemon/style/brush.hpp"
#include "plotd/drivers/kit/fill/fill.hpp"

namespace plotd {

class ClipAreas;

class Hatcher {
public:
    // Unless it `tones_by_pen`, every pen counts as black on white paper.
    Hatcher(bool tones_by_pen, const Budget& budget);
    ~Hatcher();

    // True if the fill is too pale to get any hatch line.
    bool leaves_blank(const Fill& fill, const Pen& pen) const;

    // The lines end on the fill's outline, and are not yet cut to its clip region.
    Paths up_to_outline(const Fill& fill, const Pen& pen) const;

    // The ink stays inside the fill and its clip region.
    Paths inside(const Fill& fill, const Brush& brush);

private:
    double cover_of(const Fill& fill, const Pen& pen) const;

    bool tones_by_pen_;
    Budget budget_;
    std::unique_ptr<ClipAreas> clips_;
};

}  // namespace plotd
