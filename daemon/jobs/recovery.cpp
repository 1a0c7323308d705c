#include "plotd/daemon/jobs/recovery.hpp"

#include <fmt/format.h>

#include "plotd/daemon/jobs/redraw.hpp"
#include "plotd/daemon/jobs/states.hpp"
#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/machine/plot_start.hpp"
#include "plotd/daemon/spool/journal.hpp"
#include "plotd/daemon/spool/migrate/version_1.hpp"

namespace plotd {
namespace {

constexpr const char* stopped_before_end = "the daemon stopped before the end of the drawing";

// The index is not written during a plot, but the checkpoint is.
void recall_progress(JobRecord& record, std::size_t position, const Store& store) try {
    Part& part = record.parts[position];
    const std::filesystem::path path = store.checkpoint_path(record.id, position);
    if (const std::optional<Checkpoint> checkpoint = read_checkpoint(path, record.identity)) {
        part.done_mm = checkpoint->mark;
    } else if (const std::optional<Version1Checkpoint> old = read_version_1_checkpoint(path)) {
        part.done_mm = old->checkpoint.mark;
    }
    part.remaining_s = rough_time_left(part, record.end_mark(), record.copies);
} catch (const Error&) {
    // Resuming the job will tell what is wrong with it.
}

JobOptions options_in_journal(const std::filesystem::path& path) {
    return JobOptions::parse(JournalReader(path).read_open().options);
}

// Why its journal cannot be read, if it cannot.
std::optional<std::string> journal_fault(const JobRecord& record, const Store& store) try {
    const std::filesystem::path path = store.journal_path(record.id);
    if (!exists(path)) {
        return record.input == JobState::open ? stopped_before_end : path.string() + " is missing";
    }
    options_in_journal(path);
    return std::nullopt;
} catch (const std::exception& error) {
    return error.what();
}

}  // namespace

void inherit_machine_states(const JobRecord& record, const Store& store) try {
    for (std::size_t i = 0; i < record.parts.size(); ++i) {
        const Part& part = record.parts[i];
        const std::filesystem::path path = store.machine_path(part.device);
        if (part.is_half_done() && !SlotFile::read(path)) {
            const auto old = read_version_1_checkpoint(store.checkpoint_path(record.id, i));
            // In format 2 the origin was stored in that file only, so without it nothing is sure.
            const bool is_lost = part.position_lost || part.placement != version_1_placement;
            MachineState state;
            state.memory.origin_count = old ? old->origin_count : std::nullopt;
            state.memory.is_away = true;
            state.doubt = is_lost ? position_may_be_lost : "";
            write_machine_state(path, DeviceUri::parse(part.uri), state);
        }
    }
} catch (const Error& error) {
    log::warning("job {}: {}", record.id, error.what());
}

JobOptions journalled_options(const JobRecord& record, const Store& store) try {
    return options_in_journal(store.journal_path(record.id));
} catch (const std::exception&) {
    return {};
}

void begin_recovery(Job& job) {
    const std::optional<std::string> fault = journal_fault(job.record(), job.store());
    job.update_and_save([&](JobRecord& record) {
        bool has_started = false;
        for (std::size_t i = 0; i < record.parts.size(); ++i) {
            Part& part = record.parts[i];
            has_started |= part.is_half_done();
            if (part.state == JobState::plotting && part.has_started) {
                recall_progress(record, i, job.store());
            }
            if (part.state == JobState::plotting || part.state == JobState::queued) {
                apply_event(part, JobEvent::hold,
                            part.has_started ? fmt::format("the daemon stopped during the plot. {}",
                                                           position_notice)
                                             : "the daemon stopped before its turn came.");
            }
        }
        if (fault) {
            record.journal_bytes = 0;
            close_input(record, JobState::failed, *fault, false);
        }
        job.is_redrawing = !fault && (record.input == JobState::open ||
                                      (has_started && !record.has_whole_toolpath));
    });
}

void finish_recovery(Job& job, const DeviceRegistry& devices) {
    const bool was_open = job.record().input == JobState::open;
    const bool is_held_back = was_open && job.setup().options.gathers();
    std::string reason = stopped_before_end;
    try {
        if (was_open) {
            const std::uint64_t length =
                repair_journal(job.store().journal_path(job.id()), job.budget());
            job.update_in_memory([&](JobRecord& record) { record.journal_bytes = length; });
        }
        if (!is_held_back) {
            redraw(job, devices);
        }
    } catch (const std::exception& error) {
        if (job.budget().is_called_off() && !job.is_cancelled()) {
            return;  // the daemon is stopping, and the next one starts this again
        }
        log::warning("job {}: {}", job.id(), error.what());
        reason = fmt::format("{}, and {}", reason, error.what());
    }
    job.update_and_save([&](JobRecord& record) {
        job.is_redrawing = false;
        if (was_open) {
            close_input(record, job.is_cancelled() ? JobState::cancelled : JobState::failed,
                        job.is_cancelled() ? "" : reason, !is_held_back);
        }
        for (Part& part : record.parts) {
            if (!part.restart_reason.empty() && allows(part, JobEvent::hold)) {
                apply_event(part, JobEvent::hold,
                            with_restart_advice(part.restart_reason, record.id));
            }
        }
    });
}

}  // namespace plotd
