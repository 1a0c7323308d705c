// The pens that a job has described.
#pragma once

#include <map>

#include "plotd/protocol/command.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd {

// How one pass over a drawing treats its pens. The measuring pass and the drawing pass differ in
// this.
struct PenPlan {
    bool shows_all = false;  // even pens that are hidden or not chosen, so that they are measured
    std::map<std::uint32_t, Pen> stand_ins;  // for pens that are merged, by their own numbers
    double magnification = 1;                // about that of the layout, when it is complete
};

class PenRack {
public:
    // The options must outlive the rack.
    PenRack(const JobOptions& options, PenPlan plan) : options_(options), plan_(std::move(plan)) {}

    // Applies the command, and returns the pen that is to draw. Throws Error for values that are
    // out of range.
    Pen select(const SelectPen& command);

    // From now on all pens have this colour, width and look, where given. Gives the command that
    // takes up the present pen again.
    SelectPen paint_with(std::optional<Colour> colour, std::optional<double> width,
                         std::optional<Colour> look);

    // Whether what that pen draws is to be passed on.
    bool is_wanted() const { return is_wanted_; }

private:
    Pen with_job_options(Pen pen, std::optional<double> own_width) const;

    const JobOptions& options_;
    PenPlan plan_;
    std::map<std::uint32_t, Pen> pens_;
    SelectPen present_;
    std::map<std::uint32_t, double> own_widths_;  // of the pens that the drawing gave one
    std::optional<Colour> painted_colour_;
    std::optional<double> painted_width_;
    std::optional<Colour> look_;
    Stops stops_;
    bool is_wanted_ = true;
};

}  // namespace plotd
