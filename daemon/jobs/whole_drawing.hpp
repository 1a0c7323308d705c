// A drawing that the daemon has at hand, with the options of its job.
#pragma once

#include "plotd/daemon/render/rendering.hpp"
#include "plotd/daemon/spool/record.hpp"

namespace plotd {

// All that decides which toolpath a drawing makes for one plotter. Where the paper lies is not
// among that, unless it changes the room to which the drawing is fitted.
struct ToolpathRecipe {
    Options options;
    std::optional<Rect> room;
    StrokeNeeds needs;
    PaceSummary pace;
    bool has_cutter = false;
    std::string pen_widths;

    // Nothing unless the job is for a single plotter.
    static std::optional<ToolpathRecipe> of(const JobRecord& record, const Device& first_device);

    bool operator==(const ToolpathRecipe&) const = default;
};

struct KeptToolpath {
    ToolpathRecipe recipe;
    Rendered rendered;
};

struct WholeDrawing {
    Open request;
    CommandSource commands;
    Remarks remarks;                       // of its reader
    std::optional<KeptToolpath> toolpath;  // from a preview; a job of the same recipe uses it
};

}  // namespace plotd
