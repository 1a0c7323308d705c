// Compares what a job needs next with what is on its machine's desk. No other place decides whether
// the operator is asked for paper or a pen.
#pragma once

#include "plotd/daemon/spool/desk_memory.hpp"
#include "plotd/daemon/spool/record.hpp"
#include "plotd/drivers/kit/motion/desk.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd {

// The point that a job has reached, and what it needs there.
struct DeskNeeds {
    enum class Moment { first_sheet, next_sheet, next_pen };

    Moment moment = Moment::first_sheet;
    std::optional<Pen> pen;  // the next to draw; unset for the drawing's first pen
    bool is_refill_due = false;
    bool is_pause_due = false;
};

struct DeskCheck {
    const JobRecord& record;
    const Part& part;
    const JobOptions& options;
    PlotterTraits plotter;

    // Nothing if the job can go on without its operator. One stop asks for all that is due.
    std::optional<Stop> stop_for(const DeskNeeds& needs, const DeskState& desk) const;

    // The pens that the machine holds once it has taken up this one without a stop.
    std::vector<WantedPen> pens_after_taking(const Pen& pen) const;
};

// At the end of a sheet, a machine with a carousel has returned its pen to its stall.
void note_pen_put_away(DeskMemory& desk, const Carousel& carousel);

}  // namespace plotd
