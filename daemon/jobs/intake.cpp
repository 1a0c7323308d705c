#include "plotd/daemon/jobs/intake.hpp"

#include <span>

#include "plotd/daemon/jobs/job_plan.hpp"
#include "plotd/daemon/jobs/states.hpp"
#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/machine/stops.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {

Intake::Intake(JobRegistry& registry, Open request)
    : registry_(registry), request_(std::move(request)) {
    ask_machines(registry.devices(), request_);
    const std::shared_lock settled = registry.devices().keep_devices();
    JobPlan plan = plan_job(registry, request_);
    is_journalled_ = plan.is_journalled;
    job_ = registry.add_job(plan.record);
    frame_clock_ = FrameClock(!is_sent_whole());
    rendering_.emplace(*job_, std::move(plan.devices),
                       job_->budget().for_job(options().work, options().work_balance));
}

// Its client says so, as for a file. Other options can make a job wait for its end too.
bool Intake::is_sent_whole() const {
    return request_.options.contains("whole") && options().whole;
}

void Intake::start() {
    log::info("job {} opened on {}", id(), join(request_.devices));
    Store& store = registry_.store();
    if (is_journalled_) {
        journal_.emplace(store.journal_path(id()), request_,
                         [&store](std::size_t bytes) { store.admit(bytes); });
    }
    const bool has_toolpath = is_journalled_ && job_->record().needs_toolpath();
    rendering_->start(has_toolpath ? std::optional(store.toolpath_path(id())) : std::nullopt);
    publish();
}

void Intake::run(const DrawingCommand& command) {
    job_->throw_if_cancelled();
    if (const auto* const frame = std::get_if<Frame>(&command)) {
        return accept(frame_clock_.stamp(*frame));
    }
    accept(command);
}

// A command is journalled only once it has been accepted, so a journal always replays.
void Intake::accept(const DrawingCommand& command) {
    rendering_->run(command);
    if (journal_) {
        journal_->append(command);
        if (written_bytes() != published_) {
            publish();
        }
    }
}

void Intake::note_remarks(const std::vector<std::string>& warnings,
                          const std::vector<std::string>& losses) {
    constexpr std::size_t most_remarks = 100;
    const auto note = [&](std::vector<std::string>& list, const std::vector<std::string>& remarks) {
        for (const std::string& remark :
             std::span(remarks).first(std::min(remarks.size(), most_remarks))) {
            add_once(list, printable(remark.substr(0, max_label_bytes)));
        }
    };
    job_->update_in_memory([&](JobRecord& record) {
        note(record.input_warnings, warnings);
        note(record.input_warnings, losses);
        note(record.input_losses, losses);
    });
}

void Intake::flush() {
    if (journal_) {
        journal_->flush();
    }
    rendering_->flush();
    publish();
}

Synced Intake::sync() {
    flush();
    if (journal_) {
        journal_->sync();
    }
    rendering_->sync_toolpath();
    return {id(), rendering_->vertices()};
}

std::uint64_t Intake::written_bytes() const {
    return (journal_ ? journal_->length() : 0) + rendering_->toolpath_bytes();
}

void Intake::describe(JobRecord& record) const {
    record.journal_bytes = journal_ ? journal_->length() : 0;
    rendering_->describe(record);
}

void Intake::publish() {
    published_ = written_bytes();
    job_->update_in_memory([&](JobRecord& record) { describe(record); });
    job_->look([&](const JobRecord& record) { registry_.devices().wake_machines_of(record); });
}

JobReport Intake::finish(JobState outcome, std::string reason) {
    Ending ending{outcome, std::move(reason)};
    complete_outputs(ending);
    if (job_->is_cancelled()) {
        ending = {JobState::cancelled, "", ending.is_held_back};
    }
    if (const Budget& budget = rendering_->budget(); budget.spent() <= budget.allowance()) {
        log::debug("job {} took {} of its {} steps of work", id(), budget.spent(),
                   budget.allowance());
    } else {
        ending.is_hopeless = ending.outcome == JobState::failed;
    }
    refuse_if_empty(ending);
    save(ending);
    registry_.devices().review_queues();

    JobReport report = job_->record().report();
    if (ending.outcome != JobState::done) {
        report.reason =
            ending.outcome == JobState::failed ? ending.reason : "the job was cancelled";
        report.state = ending.outcome;
    }
    return report;
}

// The first fault is the job's reason, and the later steps are still tried.
void Intake::attempt(Ending& ending, const std::function<void()>& step) const {
    try {
        step();
    } catch (const std::exception& error) {
        if (journal_ && dynamic_cast<const Interrupted*>(&error) != nullptr &&
            !job_->is_cancelled()) {
            ending.was_interrupted = true;
            return;
        }
        ending.is_hopeless |= would_recur(error);
        ending.reason = ending.outcome == JobState::done ? error.what() : ending.reason;
        ending.outcome = JobState::failed;
    }
}

void Intake::complete_outputs(Ending& ending) {
    if (journal_) {
        attempt(ending, [&] { journal_->sync(); });
    }
    ending.is_held_back = ending.outcome != JobState::done && job_->setup().options.gathers();
    if (!ending.is_held_back && !job_->is_cancelled()) {
        attempt(ending, [&] { rendering_->release(); });
    }
    attempt(ending, [&] { rendering_->check_ended(); });
    attempt(ending, [&] { rendering_->finish(); });
    if (!job_->budget().is_interrupted() || !needs_whole()) {
        attempt(ending, [&] { rendering_->sync_toolpath(); });
    } else if (ending.outcome == JobState::done && job_->record().needs_toolpath()) {
        ending.was_interrupted = true;
    }
}

// A drawing that lies wholly out of reach is not empty if its machine is to stop and offer a fit. A
// stream to a file or a display may be empty, as one that clears a screen is.
void Intake::refuse_if_empty(Ending& ending) const {
    const JobOptions& options = job_->setup().options;
    JobRecord record = job_->record();
    describe(record);
    if (ending.outcome == JobState::failed && record.vertices == 0 && record.fills == 0) {
        ending.is_hopeless = true;
    }
    if (ending.outcome != JobState::done || ending.was_interrupted || options.may_be_empty ||
        options.dry_run || !(is_sent_whole() || record.is_for_machine)) {
        return;
    }
    const auto has_work = [&](const Part& part) {
        const bool is_judged_later = part.is_machine && options.stops_for_loss;
        return record.reaches(part) || (is_judged_later && record.lost_mm(part) > 0);
    };
    if (std::ranges::none_of(record.parts, has_work)) {
        const char* cause =
            record.clipped == 0 ? "the drawing is empty" : "all of the drawing is out of view";
        cause = record.strokes != 0 ? "all of the drawing lies beyond the device's reach" : cause;
        std::vector<std::string> reasons{fmt::format("there is nothing to draw: {}", cause)};
        std::ranges::copy(record.input_warnings, std::back_inserter(reasons));
        ending = {.outcome = JobState::failed, .reason = join(reasons, "; "), .is_hopeless = true};
    }
}

// An end that cannot be saved is not acknowledged: the job fails instead. If both the drawing and
// its files are cut short by the daemon's stop, the job stays open in the index, and the next
// daemon completes the files as it would after a crash.
void Intake::save(Ending& ending) {
    const auto change = [&](JobRecord& record, PendingRequests& /*requests*/) {
        describe(record);
        ending.was_interrupted ? postpone(record) : conclude(record, ending);
    };
    if (ending.outcome == JobState::done) {
        try {
            return job_->commit(change);
        } catch (const Error& error) {
            ending.outcome = JobState::failed;
            ending.reason = error.what();
        }
    }
    if (!ending.was_interrupted) {
        job_->update_and_save(change);
    }
}

// If a streamed drawing fails, its machine still draws what has arrived, so the toolpath counts as
// whole. If a job that needs its whole drawing fails, the toolpath is made only when the operator
// resumes it.
void Intake::conclude(JobRecord& record, const Ending& ending) const {
    // If the toolpath's first write was refused, the file lacks even its header.
    const bool has_nothing_to_follow = ending.outcome == JobState::failed && !record.needs_whole &&
                                       record.strokes != 0 && record.toolpath_bytes == 0;
    for (Part& part : record.parts) {
        const bool has_ink_to_draw = part.is_machine && !record.needs_whole && record.reaches(part);
        if (allows(part, JobEvent::fail) && !part.holds_machine() &&
            ((ending.is_hopeless && !has_ink_to_draw) ||
             (has_nothing_to_follow && part.is_machine))) {
            apply_event(part, JobEvent::fail);
        }
    }
    record.has_whole_toolpath =
        record.needs_toolpath() && (ending.outcome == JobState::done || !record.needs_whole);
    close_input(record, ending.outcome, ending.reason, !ending.is_held_back);
}

// The journal has the whole drawing, but the daemon is stopping before it has all been drawn.
void Intake::postpone(JobRecord& record) const {
    record.input = JobState::done;
    for (std::size_t i = 0; i < record.parts.size(); ++i) {
        Part& part = record.parts[i];
        if (part.state == JobState::open && rendering_->device(i).as_display()) {
            apply_event(part, JobEvent::fail, "the daemon is stopping");
        } else if (part.state == JobState::open || part.state == JobState::queued) {
            apply_event(
                part, JobEvent::hold,
                fault_stop("the daemon was stopped before it was drawn. Resume it to draw it."));
        }
    }
}

JobReport run_job(JobRegistry& registry, const WholeDrawing& drawing) {
    Intake intake(registry, drawing.request);
    return run_job(intake, drawing);
}

JobReport run_job(Intake& intake, const WholeDrawing& drawing) {
    intake.note_remarks(drawing.warnings, drawing.losses);
    try {
        intake.start();
        drawing.commands([&](const DrawingCommand& command) { intake.run(command); });
    } catch (const std::exception& error) {
        return intake.fail(error.what());
    }
    return intake.end();
}

}  // namespace plotd
