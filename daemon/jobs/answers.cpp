#include "plotd/daemon/jobs/answers.hpp"

#include <fmt/format.h>

#include "plotd/daemon/jobs/states.hpp"

namespace plotd {
namespace {

// By resuming a drawing that broke off, the operator accepts it as the whole. The job can then end
// as `done`, so a warning takes the place of its reason.
void accept_incomplete_drawing(JobRecord& record) {
    const std::string loss = fmt::format("job {} was resumed with an incomplete drawing ({})",
                                         record.id, record.progress.reason);
    record.progress.remarks.push_back({loss, true});
    for (Part& part : record.parts) {
        part.has_agreed_to_losses = true;
        if (part.state == JobState::failed && part.reason.empty()) {
            part.reason = record.progress.reason;
        }
    }
    record.progress.was_cut_short = true;
    record.progress.input = JobState::done;
    record.progress.reason.clear();
}

}  // namespace

std::size_t part_to_answer(const JobRecord& record, std::uint64_t stop) {
    const auto is_meant = [&](const Part& part) {
        return stop == 0 ? &part == record.stopped_part() : part.stop && part.stop->number == stop;
    };
    if (const auto found = std::ranges::find_if(record.parts, is_meant);
        found != record.parts.end()) {
        return static_cast<std::size_t>(found - record.parts.begin());
    }
    const JobReport now = record.report();
    if (stop == 0) {
        throw Error(
            fmt::format("job {} is {}, not paused or held", record.id, to_string(now.state)));
    }
    throw Error(fmt::format("that answer is stale: stop {} is over, and job {} is {}{}{}", stop,
                            record.id, to_string(now.state), now.reason.empty() ? "" : ": ",
                            now.reason));
}

void answer_part(JobRecord& record, std::size_t position, PendingRequests& requests,
                 const ResumeRequest& request) {
    Part& part = record.parts[position];
    const Stop stop = part.stop.value();
    if (stop.kind == StopKind::cut && !stop.offers(Remedy::resume)) {
        throw Error(
            fmt::format("none of job {} is within reach, so it can only be fitted or "
                        "cancelled",
                        record.id));
    }
    if (record.progress.input == JobState::failed && record.plan.needs_whole) {
        accept_incomplete_drawing(record);
    }
    if (stop.kind == StopKind::cut) {
        part.agreed_mm = record.lost_mm(part);
    }
    part.has_agreed_to_losses |= stop.kind == StopKind::incomplete;
    if (stop.is_planned) {
        part.was_answered = true;
        part.has_attended =
            part.has_started && (stop.kind == StopKind::refill || stop.kind == StopKind::pause);
    }
    apply_event(part, part.is_machine ? JobEvent::resume : JobEvent::draw_again);
    requests[position].resume = request;
    requests[position].resume.pens = request.back_mm > 0 ? std::vector<WantedPen>() : stop.pens;
}

// An answer with `back` redraws earlier ink, so it does not confirm the pen or the sheet that the
// stop asked for. An answer with `from-start` confirms a fresh sheet, but not always the pen.
void update_desk(const Part& part, const ResumeRequest& request, DeskMemory& desk) {
    const Stop& stop = part.stop.value();
    const bool goes_back = part.has_started && request.back_mm > 0;
    if (!goes_back && !(part.has_started && request.from_start && !stop.wants_paper)) {
        desk.note_pens(stop.pens);
    }
    if (!goes_back && stop.wants_paper) {
        desk.note_fresh_sheet();
    }
}

bool needs_own_answer(const Stop& stop) {
    return stop.is_planned || !stop.pens.empty() || stop.kind == StopKind::cut ||
           stop.kind == StopKind::machine;
}

}  // namespace plotd
