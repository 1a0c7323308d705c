#include "plotd/daemon/jobs/intake.hpp"

#include "plotd/daemon/jobs/job_plan.hpp"
#include "plotd/daemon/log/log.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {

Intake::Intake(JobRegistry& registry, Open request)
    : registry_(registry), request_(std::move(request)) {
    PlannedJob planned = plan_job(registry, request_);
    is_journalled_ = planned.is_journalled;
    job_ = registry.add_job(planned.record);
    frame_clock_ = FrameClock(!is_sent_whole());
    outputs_.emplace(*job_, std::move(planned.devices),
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
    outputs_->start(has_toolpath ? std::optional(store.toolpath_path(id())) : std::nullopt);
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
    outputs_->rendering().run(command);
    if (journal_) {
        journal_->append(command);
        if (written_bytes() != published_) {
            publish();
        }
    }
}

void Intake::note_remarks(const Remarks& remarks) {
    job_->update_in_memory([&](JobRecord& record) {
        for (Remark remark : remarks) {
            remark.text = printable(remark.text.substr(0, max_label_bytes));
            record.progress.remarks.push_back(std::move(remark));
        }
    });
}

void Intake::offer(const KeptToolpath& toolpath) {
    if (toolpath.recipe == ToolpathRecipe::of(job_->record(), *outputs_->device(0))) {
        log::debug("job {} takes the toolpath of its preview", id());
        outputs_->rendering().reuse(toolpath.rendered);
    }
}

void Intake::flush() {
    if (journal_) {
        journal_->flush();
    }
    outputs_->flush();
    publish();
}

Synced Intake::sync() {
    flush();
    if (journal_) {
        journal_->sync();
    }
    outputs_->sync_toolpath();
    return {id(), outputs_->rendering().vertices()};
}

std::uint64_t Intake::written_bytes() const {
    return (journal_ ? journal_->length() : 0) + outputs_->toolpath_bytes();
}

void Intake::describe(JobRecord& record) const {
    record.progress.journal_bytes = journal_ ? journal_->length() : 0;
    outputs_->describe(record);
}

void Intake::publish() {
    published_ = written_bytes();
    job_->update_in_memory([&](JobRecord& record) { describe(record); });
    job_->look([&](const JobRecord& record) { registry_.devices().wake_machines_of(record); });
}

JobReport Intake::finish(Ending ending) {
    complete_outputs(ending);
    judge(ending);
    save(ending);
    registry_.devices().review_queues();

    JobReport report = job_->record().report();
    if (ending.outcome != JobState::done) {
        report.state = ending.outcome;
        report.reason =
            ending.outcome == JobState::failed ? ending.reason : "the job was cancelled";
    }
    return report;
}

// Each step is tried, whatever became of those before it.
void Intake::complete_outputs(Ending& ending) {
    const auto attempt = [&](const auto& step) {
        try {
            step();
        } catch (const Interrupted& interruption) {
            if (journal_ && !job_->is_cancelled()) {
                ending.is_postponed = true;
            } else {
                ending.fail(interruption.what());
            }
        } catch (const std::exception& error) {
            ending.is_hopeless |= would_recur(error);
            ending.fail(error.what());
        }
    };
    Rendering& rendering = outputs_->rendering();
    if (journal_) {
        attempt([&] { journal_->sync(); });
    }
    ending.is_held_back = ending.outcome != JobState::done && options().gathers();
    if (!ending.is_held_back && !job_->is_cancelled()) {
        attempt([&] { rendering.release(); });
    }
    attempt([&] { rendering.check_ended(); });
    attempt([&] { rendering.finish(); });
    if (!job_->budget().is_interrupted() || !needs_whole()) {
        attempt([&] { outputs_->sync_toolpath(); });
    } else if (ending.outcome == JobState::done && job_->record().needs_toolpath()) {
        ending.is_postponed = true;
    }
}

// A cancel overrules any other end. A failure is hopeless if it was for too much work, or if
// nothing has arrived. An end without ink is a failure, except of a stream to a file or a display,
// which may only mean to clear a screen.
void Intake::judge(Ending& ending) {
    const Budget& budget = outputs_->rendering().budget();
    const bool is_within_budget = budget.spent() <= budget.allowance();
    if (is_within_budget) {
        log::debug("job {} took {} of its {} steps of work", id(), budget.spent(),
                   budget.allowance());
    }
    JobRecord record = job_->record();
    describe(record);
    const bool must_have_ink = (is_sent_whole() || record.plan.is_for_machine) &&
                               !options().may_be_empty && !options().dry_run;
    if (job_->is_cancelled()) {
        ending = {.outcome = JobState::cancelled, .is_held_back = ending.is_held_back};
    } else if (ending.outcome == JobState::failed) {
        ending.is_hopeless |=
            !is_within_budget || record.figures.vertices + record.figures.fills == 0;
    } else if (must_have_ink && !ending.is_postponed) {
        if (const auto reason = emptiness_of(record, options().stops_for_loss)) {
            ending = {.outcome = JobState::failed, .reason = *reason, .is_hopeless = true};
        }
    }
}

// An end that cannot be saved is not acknowledged: the job fails instead. If both the drawing and
// its files are cut short by the daemon's stop, the job stays open in the index, and the next
// daemon completes the files as it would after a crash.
void Intake::save(Ending& ending) {
    const auto change = [&](JobRecord& record, PendingRequests& /*requests*/) {
        describe(record);
        if (ending.is_postponed) {
            postpone(record, [&](std::size_t part) {
                return outputs_->device(part).as_display() != nullptr;
            });
        } else {
            conclude(record, ending);
        }
    };
    if (ending.outcome == JobState::done) {
        try {
            return job_->commit(change);
        } catch (const Error& error) {
            ending.fail(error.what());
        }
    }
    if (!ending.is_postponed) {
        job_->update_and_save(change);
    }
}

JobReport run_job(JobRegistry& registry, const WholeDrawing& drawing) {
    Intake intake(registry, drawing.request);
    intake.note_remarks(drawing.remarks);
    try {
        intake.start();
        if (drawing.toolpath) {
            intake.offer(*drawing.toolpath);
        }
        drawing.commands([&](const DrawingCommand& command) { intake.run(command); });
    } catch (const std::exception& error) {
        return intake.fail(error.what());
    }
    return intake.end();
}

}  // namespace plotd
