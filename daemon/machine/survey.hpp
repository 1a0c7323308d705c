// Reads ahead through a toolpath that is being plotted, for its time and for what is out of reach.
#pragma once

#include "plotd/daemon/machine/pen_settings.hpp"
#include "plotd/daemon/machine/step_reader.hpp"
#include "plotd/drivers/kit/motion/estimator.hpp"

namespace plotd {

class Survey {
public:
    Survey(const QueuedJob& job, const PageMapping& mapping, const MotionModel& motion,
           std::optional<BladeGuide> blade, PenSettings pens)
        : steps_(job, mapping, 0, std::move(blade)), estimator_(motion), pens_(std::move(pens)) {}

    // Reads one block. False if there is no more to read just now.
    bool advance();

    // For a pen that has come to `mark`. Nothing until it has once read all that there is.
    std::optional<PlotProgress::Figures> figures_at(Mark mark) const;

    // Whether any of what has been read lies within reach.
    bool has_steps() const { return has_steps_; }

private:
    StepReader steps_;
    Estimator estimator_;
    PenSettings pens_;
    bool has_caught_up_ = false;
    bool has_steps_ = false;
    bool has_ended_ = false;
};

}  // namespace plotd
