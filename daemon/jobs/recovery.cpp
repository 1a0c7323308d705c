#include "plotd/daemon/jobs/recovery.hpp"

#include <fmt/format.h>

#include "plotd/daemon/jobs/redraw.hpp"
#include "plotd/daemon/jobs/states.hpp"
#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/machine/stops.hpp"
#include "plotd/daemon/spool/checkpoint.hpp"
#include "plotd/daemon/spool/journal.hpp"

namespace plotd {
namespace {

constexpr const char* stopped_before_end = "the daemon stopped before the end of the drawing";

// The index is not written during a plot, but the checkpoint is.
void recall_progress(JobRecord& record, std::size_t position, const Store& store) try {
    Part& part = record.parts[position];
    const std::filesystem::path path = store.checkpoint_path(record.id, position);
    if (const std::optional<Checkpoint> checkpoint = read_checkpoint(path, record.plan.identity)) {
        part.done_mm = checkpoint->mark;
    }
    part.remaining_s = record.rough_time_left(part);
} catch (const Error&) {
    // Resuming the job will tell what is wrong with it.
}

// Why the job cannot be trusted to replay, if it cannot.
std::optional<std::string> fault_of(const Job& job) try {
    JournalReader(job.store().journal_path(job.id())).read_open();
    return job.options_fault();
} catch (const std::exception& error) {
    return fmt::format("its journal cannot be read: {}", error.what());
}

// It was sent to devices that keep no journal, or the daemon stopped before it had made one.
bool has_nothing_stored(const JobRecord& record, const Store& store) {
    std::error_code unknown;
    const std::uintmax_t bytes = file_size(store.journal_path(record.id), unknown);
    return record.progress.input == JobState::open && record.progress.journal_bytes == 0 &&
           (unknown ? unknown == std::errc::no_such_file_or_directory : bytes == 0);
}

void hold_after_restart(JobRecord& record, std::size_t position, const Store& store) {
    Part& part = record.parts[position];
    if (part.state == JobState::plotting && part.has_started) {
        recall_progress(record, position, store);
    }
    if (!part.restart_reason.empty() && allows(part, JobEvent::hold)) {
        apply_event(part, JobEvent::hold, restart_stop(part.restart_reason, record.id));
    }
    if (part.state != JobState::plotting && part.state != JobState::queued) {
        return;
    }
    part.keeps_turn =
        part.is_machine && (record.progress.input == JobState::done || part.keeps_turn);
    apply_event(part, JobEvent::hold,
                part.has_started ? fault_stop(fmt::format("the daemon stopped during the plot. {}",
                                                          position_notice),
                                              true)
                                 : operator_stop("the daemon stopped before its turn came."));
}

// The fault may pass, so all of the job's files are kept.
void hold_unreadable(JobRecord& record, const std::string& fault) {
    const bool was_open = record.progress.input == JobState::open;
    if (was_open) {
        record.progress.is_journal_torn = true;
        record.progress.journal_bytes = std::max<std::uint64_t>(record.progress.journal_bytes, 1);
        close_input(record, JobState::failed, stopped_before_end, false);
    }
    for (Part& part : record.parts) {
        if (allows(part, JobEvent::hold)) {
            apply_event(part, JobEvent::hold,
                        was_open
                            ? incomplete_stop(fmt::format("{}, and {}", stopped_before_end, fault))
                            : fault_stop(fault + ". Its files are kept.", part.has_started));
        }
    }
}

void finish_cancelling(JobRecord& record) {
    if (record.progress.input == JobState::open) {
        record.progress.input = JobState::cancelled;
    }
    for (Part& part : record.parts) {
        if (allows(part, JobEvent::cancel)) {
            apply_event(part, JobEvent::cancel);
        }
    }
}

}  // namespace

void doubt_lost_machines(const JobRecord& record, const Store& store) try {
    for (const Part& part : record.parts) {
        const std::filesystem::path path = store.machine_path(part.device);
        if (part.is_half_done() && !SlotFile::read(path)) {
            MachineState state;
            state.memory.is_away = true;
            state.doubt = position_may_be_lost;
            write_machine_state(path, DeviceUri::parse(part.uri), state);
        }
    }
} catch (const Error& error) {
    log::warning("job {}: {}", record.id, error.what());
}

void begin_recovery(Job& job) {
    const bool is_empty_job = has_nothing_stored(job.record(), job.store());
    const std::optional<std::string> fault = is_empty_job ? std::nullopt : fault_of(job);
    job.update_and_save([&](JobRecord& record) {
        if (record.progress.is_cancelled) {
            return finish_cancelling(record);
        }
        const bool has_started = std::ranges::any_of(record.parts, &Part::is_half_done);
        for (std::size_t i = 0; i < record.parts.size(); ++i) {
            hold_after_restart(record, i, job.store());
        }
        if (is_empty_job) {
            close_input(record, JobState::failed, stopped_before_end, false);
        } else if (fault) {
            hold_unreadable(record, *fault);
        } else {
            job.is_redrawing = record.progress.input == JobState::open ||
                               (has_started && !record.progress.has_whole_toolpath);
        }
    });
}

void finish_recovery(Job& job, const DeviceRegistry& devices) {
    const bool was_open = job.record().progress.input == JobState::open;
    const bool is_held_back = was_open && job.setup().options.gathers();
    std::string reason = stopped_before_end;
    std::optional<std::string> fault;
    try {
        if (was_open) {
            mend_journal(job);
        }
        if (!is_held_back) {
            redraw(job, devices);
        }
    } catch (const std::exception& error) {
        if (job.budget().is_interrupted() && !job.is_cancelled()) {
            return;  // the daemon is stopping, and the next one starts this again
        }
        log::warning("job {}: {}", job.id(), error.what());
        fault = error.what();
        reason = fmt::format("{}, and {}", reason, *fault);
    }
    job.update_and_save([&](JobRecord& record) {
        job.is_redrawing = false;
        if (was_open) {
            close_input(record, job.is_cancelled() ? JobState::cancelled : JobState::failed,
                        job.is_cancelled() ? "" : reason, !is_held_back);
        }
        for (Part& part : record.parts) {
            if (!part.restart_reason.empty() && allows(part, JobEvent::hold)) {
                apply_event(part, JobEvent::hold, restart_stop(part.restart_reason, record.id));
            } else if (fault && part.state == JobState::paused) {
                // Only `resume` makes the toolpath again, so the machine's button must not answer.
                apply_event(part, JobEvent::hold, fault_stop(*fault, part.has_started));
            }
        }
    });
}

}  // namespace plotd
