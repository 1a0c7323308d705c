// Measures what optimising has saved, for a job's report.
#pragma once

#include "plotd/daemon/ink/stroke_meter.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd {

struct SavingsMeter {
    explicit SavingsMeter(const MotionModel& motion)
        : input(motion), without_shortcuts(motion), with_shortcuts(motion) {}

    void finish() {
        input.finish();
        without_shortcuts.finish();
        with_shortcuts.finish();
    }

    Unoptimised unoptimised() const {
        return {input.totals().strokes, input.totals().travel_mm, input.seconds().value_or(0)};
    }

    ShortcutSavings of_shortcuts() const {
        const StrokeTotals& without = without_shortcuts.totals();
        const StrokeTotals& with = with_shortcuts.totals();
        return {without.strokes - std::min(with.strokes, without.strokes),
                without_shortcuts.seconds().value_or(0) - with_shortcuts.seconds().value_or(0),
                with.drawn_mm - without.drawn_mm};
    }

    StrokeMeter input;

    // These two get strokes only from a job with `bridge` or `retrace`.
    StrokeMeter without_shortcuts;
    StrokeMeter with_shortcuts;
};

}  // namespace plotd
