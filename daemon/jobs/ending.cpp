#include "plotd/daemon/jobs/ending.hpp"

#include "plotd/daemon/jobs/states.hpp"
#include "plotd/daemon/machine/stops.hpp"

namespace plotd {

std::optional<std::string> emptiness_of(const JobRecord& record, bool stops_for_loss) {
    const auto has_work = [&](const Part& part) {
        return record.reaches(part) ||
               (part.is_machine && stops_for_loss && record.lost_mm(part) > 0);
    };
    if (std::ranges::any_of(record.parts, has_work)) {
        return std::nullopt;
    }
    std::string reason = "there is nothing to draw: ";
    if (record.figures.strokes != 0) {
        reason += "all of the drawing lies beyond the device's reach";
    } else {
        reason += record.figures.clipped == 0 ? "the drawing is empty"
                                              : "all of the drawing is out of view";
    }
    for (const Remark& remark : record.input_remarks()) {
        reason += "; " + remark.text;
    }
    return reason;
}

// If a streamed drawing fails, its machine still draws what has arrived, so the toolpath counts as
// whole. If a job that needs its whole drawing fails, the toolpath is made only when the operator
// resumes it.
void conclude(JobRecord& record, const Ending& ending) {
    const bool is_streamed = !record.plan.needs_whole;
    // If the toolpath's first write was refused, the file lacks even its header.
    const bool has_nothing_to_follow = ending.outcome == JobState::failed && is_streamed &&
                                       record.figures.strokes != 0 &&
                                       record.progress.toolpath_bytes == 0;
    for (Part& part : record.parts) {
        const bool has_ink_to_draw = part.is_machine && is_streamed && record.reaches(part);
        if (allows(part, JobEvent::fail) && !part.holds_machine() &&
            ((ending.is_hopeless && !has_ink_to_draw) ||
             (has_nothing_to_follow && part.is_machine))) {
            apply_event(part, JobEvent::fail);
        }
    }
    record.progress.has_whole_toolpath =
        record.needs_toolpath() && (ending.outcome == JobState::done || is_streamed);
    close_input(record, ending.outcome, ending.reason, !ending.is_held_back);
}

void postpone(JobRecord& record, const std::function<bool(std::size_t part)>& is_display) {
    record.progress.input = JobState::done;
    for (std::size_t i = 0; i < record.parts.size(); ++i) {
        Part& part = record.parts[i];
        if (part.state == JobState::open && is_display(i)) {
            apply_event(part, JobEvent::fail, "the daemon is stopping");
        } else if (part.state == JobState::open || part.state == JobState::queued) {
            apply_event(
                part, JobEvent::hold,
                fault_stop("the daemon was stopped before it was drawn. Resume it to draw it."));
        }
    }
}

}  // namespace plotd
