#include "plotd/daemon/jobs/control.hpp"

#include <fmt/core.h>

#include "plotd/daemon/jobs/intake.hpp"

namespace plotd {
namespace {

bool is_waiting(const Part& part) {
    return part.state == JobState::paused || part.state == JobState::held;
}

// The files and the counts of a job that was held for want of its whole drawing.
void render_held_job(JobRegistry& registry, Job& job) {
    std::string fault;
    try {
        render_from_journal(job, registry.devices().table()->profile_folder());
    } catch (const std::exception& error) {
        fault = error.what();
    }
    job.update_and_save([&](JobRecord& record) {
        for (Part& part : record.parts) {
            if (!part.is_machine && part.state == JobState::plotting) {
                part.state = fault.empty() ? JobState::done : JobState::failed;
                part.reason = fault;
            }
        }
    });
}

}  // namespace

JobRecord journalled_record(JobRegistry& registry, std::uint64_t id) {
    JobRecord record = registry.record_of(id);
    if (record.journal_bytes == 0) {
        throw Error(fmt::format(
            "job {} has no journal: dry runs and jobs on null or a live display keep none", id));
    }
    return record;
}

void pause_job(JobRegistry& registry, std::uint64_t id) {
    registry.unfinished_job(id)->update_and_save([&](JobRecord& record) {
        if (std::ranges::none_of(record.parts, &Part::is_machine)) {
            throw Error(fmt::format("job {} is on no machine, so there is nothing to pause", id));
        }
        for (Part& part : record.parts) {
            if (part.state == JobState::queued) {
                part.state = JobState::paused;
            } else if (part.state == JobState::plotting &&
                       part.pending_request == Part::PendingRequest::none) {
                part.pending_request = Part::PendingRequest::pause;
            }
        }
    });
}

void resume_job(JobRegistry& registry, const JobRequest& request) {
    if (request.back_mm < 0) {
        throw Error("`back` is a length of ink, and cannot be negative");
    }
    const std::shared_ptr<Job> job = registry.unfinished_job(request.job);
    bool is_unrendered = false;
    job->update_and_save([&](JobRecord& record) {
        if (std::ranges::none_of(record.parts, is_waiting)) {
            throw Error(fmt::format("job {} is {}, not paused or held", record.id,
                                    to_string(record.report().state)));
        }
        for (const Part& part : record.parts) {
            if (is_waiting(part) && part.is_machine &&
                registry.devices().find_machine(part.device) == nullptr) {
                throw Error(
                    fmt::format("the machine {} is not configured now. Put it back, or reprint "
                                "the job on another.",
                                quote(part.device)));
            }
        }
        // The operator takes an incomplete drawing for the whole.
        if (record.input == JobState::failed && record.needs_whole) {
            record.input = JobState::done;
            record.reason.clear();
            is_unrendered = job->setup().options.gathers();
        }
        for (Part& part : record.parts) {
            if (is_waiting(part)) {
                is_unrendered |= !part.is_machine;
                part.state = part.is_machine ? JobState::queued : JobState::plotting;
                part.reason.clear();
                part.back_mm += request.back_mm;
                part.is_confirmed = request.confirm;
            }
        }
    });
    if (is_unrendered) {
        render_held_job(registry, *job);
    }
}

void cancel_job(JobRegistry& registry, std::uint64_t id) {
    const std::shared_ptr<Job> job = registry.unfinished_job(id);
    job->cancel();
    job->update_and_save([&](JobRecord& record) {
        for (Part& part : record.parts) {
            const bool has_machine = part.is_machine &&
                                     registry.devices().find_machine(part.device) != nullptr &&
                                     (part.has_started || part.state == JobState::plotting);
            if (is_finished(part.state)) {
                continue;
            }
            if (has_machine) {
                part.pending_request = Part::PendingRequest::cancel;
            } else {
                part.state = JobState::cancelled;
                part.reason.clear();
            }
        }
    });
}

JobReport reprint_job(JobRegistry& registry, std::uint64_t id, const Open& changes) {
    const JobRecord original = journalled_record(registry, id);
    if (original.input == JobState::open) {
        throw Error(fmt::format("job {} is still being sent", id));
    }
    JournalReader journal(registry.store().journal_path(id));
    Open request = journal.read_open();
    request.devices = changes.devices.empty() ? request.devices : changes.devices;
    for (const char* first_time_only : {"hold", "dry-run", "overflow", "journal"}) {
        request.options.erase(first_time_only);
    }
    request.options["whole"] = "on";
    for (const auto& [key, value] : changes.options) {
        request.options[key] = value;
    }
    Intake intake(registry, request);
    try {
        intake.start();
        while (const std::optional<Command> command = journal.next(original.journal_bytes)) {
            intake.run(std::get<DrawingCommand>(*command));
        }
    } catch (const std::exception& error) {
        return intake.fail(error.what());
    }
    return intake.end();
}

void trace_job(JobRegistry& registry, std::uint64_t id) {
    const JobRecord record = registry.record_of(id);
    if (std::ranges::none_of(record.parts, &Part::is_machine) || record.bounds.is_empty()) {
        throw Error(fmt::format("job {} has nothing to trace on a machine", id));
    }
    for (const Part& part : record.parts) {
        if (part.is_machine) {
            registry.devices().machine(part.device)->operate([&](MachineConnection& connection) {
                connection.trace(record.page, record.bounds);
            });
        }
    }
}

Chunk fetch_journal(JobRegistry& registry, const Fetch& request) {
    constexpr std::size_t enough = std::size_t{256} << 10;
    const std::uint64_t length = journalled_record(registry, request.job).journal_bytes;
    JournalReader journal(registry.store().journal_path(request.job), request.offset);
    Chunk chunk;
    while (journal.offset() < length && chunk.requests.value.size() < enough) {
        const std::optional<std::string_view> frame = journal.next_frame(length);
        if (!frame) {
            throw Error(fmt::format("job {} has no whole record at byte {}", request.job,
                                    journal.offset()));
        }
        chunk.requests.value += *frame;
    }
    chunk.next = journal.offset() < length ? journal.offset() : 0;
    return chunk;
}

}  // namespace plotd
