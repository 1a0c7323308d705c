#include "plotd/daemon/jobs/intake.hpp"

#include "plotd/daemon/jobs/job_plan.hpp"
#include "plotd/daemon/jobs/states.hpp"
#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/machine/plot_run.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {

Intake::Intake(JobRegistry& registry, Open request, std::vector<std::string> input_warnings)
    : registry_(registry), request_(std::move(request)) {
    const std::shared_lock settled = registry.devices().keep_devices();
    JobPlan plan = plan_job(registry, request_);
    plan.record.input_warnings = std::move(input_warnings);
    is_journalled_ = plan.is_journalled;
    frame_clock_ = FrameClock(!plan.options.whole || !request_.options.contains("whole"));
    job_ = registry.add_job(plan.record, plan.options);
    rendering_.emplace(*job_, std::move(plan.devices));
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
    bool was_interrupted = false;  // by the daemon's stop, with a journal to finish the work from
    const auto attempt = [&](auto step) {
        try {
            step();
        } catch (const std::exception& error) {
            if (journal_ && dynamic_cast<const CalledOff*>(&error) != nullptr &&
                !job_->is_cancelled()) {
                was_interrupted = true;
                return;
            }
            reason = outcome == JobState::done ? error.what() : reason;
            outcome = JobState::failed;
        }
    };
    if (journal_) {
        attempt([&] { journal_->sync(); });
    }
    const bool is_held_back = outcome != JobState::done && job_->setup().options.gathers();
    if (!is_held_back && !job_->is_cancelled()) {
        attempt([&] { rendering_->release(); });
    }
    attempt([&] { rendering_->check_ended(); });
    attempt([&] { rendering_->finish(); });
    if (!job_->budget().is_called_off() || !needs_whole()) {
        attempt([&] { rendering_->sync_toolpath(); });
    } else {
        was_interrupted |= outcome == JobState::done && job_->record().needs_toolpath();
    }
    if (job_->is_cancelled()) {
        outcome = JobState::cancelled;
        reason.clear();
        was_interrupted = false;
    }

    // If both the drawing and its files are cut short, the job stays open in the index, and the
    // next daemon completes the files as it would after a crash.
    std::optional<std::string> unsaved;
    if (!was_interrupted || outcome == JobState::done) {
        unsaved = job_->update_and_save([&](JobRecord& record) {
            describe(record);
            was_interrupted ? put_off(record) : conclude(record, outcome, reason, !is_held_back);
        });
    }
    JobReport report = job_->record().report();
    if (unsaved) {
        report.warnings.push_back(*unsaved);
    }
    if (outcome != JobState::done) {
        report.reason = outcome == JobState::failed ? reason : "the job was cancelled";
        report.state = outcome;
    }
    return report;
}

// If a streamed drawing fails, its machine still draws what has arrived, so the toolpath counts as
// whole. If a job that needs its whole drawing fails, the toolpath is made only when the operator
// resumes it.
void Intake::conclude(JobRecord& record, JobState outcome, const std::string& reason,
                      bool files_are_written) const {
    // If the toolpath's first write was refused, the file lacks even its header.
    const bool has_nothing_to_follow = outcome == JobState::failed && !record.needs_whole &&
                                       record.strokes != 0 && record.toolpath_bytes == 0;
    for (Part& part : record.parts) {
        if (has_nothing_to_follow && part.is_machine && !is_finished(part.state)) {
            apply_event(part, JobEvent::fail);
        }
    }
    record.has_whole_toolpath =
        record.needs_toolpath() && (outcome == JobState::done || !record.needs_whole);
    close_input(record, outcome, reason, files_are_written);
    for (Part& part : record.parts) {
        if (job_->setup().options.holds_if_cut && part.state == JobState::queued &&
            part.cut_mm > 0) {
            apply_event(part, JobEvent::hold, overflow_reason(part.cut_mm));
        }
    }
}

// The journal has the whole drawing, but the daemon is stopping before it has all been drawn.
void Intake::put_off(JobRecord& record) const {
    record.input = JobState::done;
    for (std::size_t i = 0; i < record.parts.size(); ++i) {
        Part& part = record.parts[i];
        if (part.state == JobState::open && rendering_->device(i).as_display()) {
            apply_event(part, JobEvent::fail, "the daemon is stopping");
        } else if (part.state == JobState::open || part.state == JobState::queued) {
            apply_event(part, JobEvent::hold,
                        "the daemon was stopped before it was drawn. Resume it to draw it.");
        }
    }
}

JobReport run_job(JobRegistry& registry, const WholeDrawing& drawing) {
    Intake intake(registry, drawing.request, drawing.warnings);
    try {
        intake.start();
        drawing.commands([&](const DrawingCommand& command) { intake.run(command); });
    } catch (const std::exception& error) {
        return intake.fail(error.what());
    }
    return intake.end();
}

}  // namespace plotd
