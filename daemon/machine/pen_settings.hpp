// What the operator is asked for when a plot comes to its next pen, or to the end of a sheet.
#pragma once

#include "plotd/daemon/machine/queued_job.hpp"
#include "plotd/daemon/spool/checkpoint.hpp"

namespace plotd {

// What a toolpath's pens become on one machine.
struct PenSettings {
    bool is_axidraw = false;
    std::vector<std::string> overrides;  // see Part::overrides

    // Without the values that live settings have taken the place of.
    Pen applied_to(const Pen& given) const;
};

struct PenNeeds {
    bool is_changed_by_hand;
    bool is_refilled_by_hand;
};

// Nothing if this pen can draw on without the operator.
std::optional<PlotStop> stop_before(const Pen& pen, const Checkpoint& at, PenNeeds needs);

// `first` is the drawing's first pen.
PlotStop stop_for_paper(const Pen& first, const Checkpoint& at, PenNeeds needs,
                        std::uint32_t copies);

}  // namespace plotd
