#include "plotd/daemon/jobs/states.hpp"

#include <fmt/format.h>

#include "plotd/daemon/machine/stops.hpp"

namespace plotd {
namespace {

const Transition* find_transition(JobState state, JobEvent event) {
    const auto found = std::ranges::find_if(transitions(), [&](const Transition& row) {
        return row.event == event && std::ranges::count(row.from, state) != 0;
    });
    return found == transitions().end() ? nullptr : &*found;
}

}  // namespace

std::span<const Transition> transitions() {
    using enum JobState;
    static const std::vector<Transition> table{
        {JobEvent::take_up, {queued}, plotting},
        {JobEvent::pause, {queued, plotting, paused}, paused},
        {JobEvent::resume, {paused, held}, queued},
        {JobEvent::next_copy, {plotting}, queued},
        {JobEvent::draw_again, {held}, plotting},
        {JobEvent::hold, {open, queued, plotting, paused, held}, held},
        {JobEvent::complete, {open, plotting}, done},
        {JobEvent::fail, {open, queued, plotting, paused, held}, failed},
        {JobEvent::cancel, {open, queued, plotting, paused, held}, cancelled},
    };
    return table;
}

bool allows(const Part& part, JobEvent event) {
    return find_transition(part.state, event) != nullptr;
}

void apply_event(Part& part, JobEvent event, std::string reason) {
    const Transition* const row = find_transition(part.state, event);
    if (row == nullptr) {
        throw std::logic_error(fmt::format("a job that is {} cannot take event {}",
                                           to_string(part.state), static_cast<int>(event)));
    }
    part.state = row->to;
    part.reason = std::move(reason);
    part.stop.reset();
    part.keeps_turn &= !is_finished(part.state);
}

void apply_event(Part& part, JobEvent event, Stop stop) {
    apply_event(part, event, stop.message);
    stop.number = 0;
    part.stop = std::move(stop);
}

void close_input(JobRecord& record, JobState outcome, const std::string& reason,
                 bool files_are_written) {
    record.progress.input = outcome;
    record.progress.reason = reason;
    const bool can_resume = outcome == JobState::failed && record.progress.journal_bytes != 0;
    for (Part& part : record.parts) {
        const bool lacks_the_rest = part.is_machine ? record.plan.needs_whole : !files_are_written;
        if (is_finished(part.state)) {
            continue;
        }
        if (can_resume && lacks_the_rest) {
            apply_event(part, JobEvent::hold, incomplete_stop(reason));
        } else if (!part.is_machine && outcome == JobState::done) {
            apply_event(part, JobEvent::complete);
        } else if (!part.is_machine || record.progress.journal_bytes == 0) {
            apply_event(part, outcome == JobState::cancelled ? JobEvent::cancel : JobEvent::fail);
        }
    }
}

}  // namespace plotd
