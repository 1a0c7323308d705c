// Keeps a controller's queue filled from a toolpath, for one stretch of drawing.
#pragma once

#include "plotd/daemon/machine/step_reader.hpp"
#include "plotd/drivers/kit/link/link.hpp"

namespace plotd {

// It closes the queue at the next pen, at the end of the toolpath, when a live client keeps the pen
// waiting, or on request.
class QueueFeeder {
public:
    // `last` is the last step taken from the reader. The feeder keeps it up to date.
    QueueFeeder(StepReader& steps, StepQueue& queue, Step& last, Time now);

    // Returns the deadline for the next call.
    Time feed(Time now);

    // The queue ends with the stroke that is being drawn.
    void end_after_stroke();

private:
    StepReader& steps_;
    StepQueue& queue_;
    Step& last_;
    Time fed_at_;
    bool is_ending_ = false;
    bool is_closed_ = false;
};

}  // namespace plotd
