#include "plotd/daemon/jobs/control.hpp"

#include <fmt/format.h>

#include "plotd/daemon/jobs/readback.hpp"
#include "plotd/daemon/jobs/recovery.hpp"
#include "plotd/daemon/jobs/redraw.hpp"
#include "plotd/daemon/jobs/states.hpp"
#include "plotd/daemon/machine/plot_start.hpp"

namespace plotd {
namespace {

bool is_waiting(const Part& part) {
    return part.state == JobState::paused || part.state == JobState::held;
}

void check_resumable(const JobRegistry& registry, const Job& job, const JobRecord& record) {
    if (job.is_redrawing) {
        throw Error(fmt::format("job {} is still being drawn from its journal", record.id));
    }
    if (std::ranges::none_of(record.parts, is_waiting)) {
        throw Error(fmt::format("job {} is {}, not paused or held", record.id,
                                to_string(record.report().state)));
    }
    for (const Part& part : record.parts) {
        if (is_waiting(part) && part.is_machine &&
            registry.devices().find_machine(part.device) == nullptr) {
            throw Error(fmt::format(
                "the machine {} is not configured now. Put it back, or reprint the job on another.",
                quote(part.device)));
        }
    }
}

// By resuming an incomplete drawing, the operator accepts it as the whole. The job can then end as
// `done`, so a warning takes the place of its reason.
void accept_incomplete_drawing(JobRecord& record) {
    record.input_warnings.push_back(fmt::format(
        "job {} was resumed with an incomplete drawing ({})", record.id, record.reason));
    for (Part& part : record.parts) {
        if (part.state == JobState::failed && part.reason.empty()) {
            part.reason = record.reason;
        }
    }
    record.input = JobState::done;
    record.reason.clear();
}

// Has a damaged toolpath made again at the next redraw, unless another machine is still reading it.
void discard_toolpath(JobRecord& record) {
    if (std::ranges::count(record.parts, JobState::plotting, &Part::state) == 0) {
        record.has_whole_toolpath = false;
        for (Part& part : record.parts) {
            part.restart_reason = part.has_started ? "its toolpath was damaged" : "";
        }
    }
}

// For a job that was held before its files or its toolpath were made.
void redraw_resumed_job(JobRegistry& registry, Job& job) {
    std::optional<std::string> fault;
    try {
        redraw(job, registry.devices());
    } catch (const std::exception& error) {
        fault = error.what();
    }
    job.update_and_save([&](JobRecord& record) {
        job.is_redrawing = false;
        for (Part& part : record.parts) {
            const bool is_file = !part.is_machine && part.state == JobState::plotting;
            if (is_file && !fault) {
                apply_event(part, JobEvent::complete);
            } else if (is_file && !job.budget().is_called_off()) {
                apply_event(part, JobEvent::fail, *fault);
            } else if (fault && (is_file || part.state == JobState::queued)) {
                apply_event(part, JobEvent::hold, *fault);
            }
        }
    });
}

}  // namespace

void pause_job(JobRegistry& registry, std::uint64_t id) {
    registry.unfinished_job(id)->update_and_save([&](JobRecord& record, PendingRequests& requests) {
        if (std::ranges::none_of(record.parts, &Part::is_machine)) {
            throw Error(fmt::format("job {} is on no machine, so there is nothing to pause", id));
        }
        for (std::size_t i = 0; i < record.parts.size(); ++i) {
            Part& part = record.parts[i];
            if (part.state == JobState::queued) {
                apply_event(part, JobEvent::pause);
            } else if (part.is_machine && part.state == JobState::plotting &&
                       requests[i].stop == StopRequest::none) {
                requests[i].stop = StopRequest::pause;
            }
        }
    });
}

void resume_job(JobRegistry& registry, const JobRequest& request) {
    if (request.back_mm < 0) {
        throw Error("`back` is a length of ink, and cannot be negative");
    }
    const std::shared_ptr<Job> job = registry.unfinished_job(request.job);
    if (const JobReport report = job->record().report();
        report.state == JobState::queued && !report.reason.empty()) {
        return;  // it waits for an offline machine, and will start by itself
    }
    const bool is_damaged =
        request.from_start && job->record().has_whole_toolpath && !is_toolpath_intact(*job);
    bool needs_redrawing = false;
    job->update_and_save([&](JobRecord& record, PendingRequests& requests) {
        check_resumable(registry, *job, record);
        if (record.input == JobState::failed && record.needs_whole) {
            accept_incomplete_drawing(record);
        }
        if (is_damaged) {
            discard_toolpath(record);
        }
        needs_redrawing =
            record.input != JobState::open && record.needs_toolpath() && !record.has_whole_toolpath;
        for (std::size_t i = 0; i < record.parts.size(); ++i) {
            if (Part& part = record.parts[i]; is_waiting(part)) {
                needs_redrawing |= !part.is_machine;
                apply_event(part, part.is_machine ? JobEvent::resume : JobEvent::draw_again);
                requests[i].resume = {request.back_mm, request.confirm, request.from_start,
                                      static_cast<std::uint32_t>(part.wanted_pen), part.wants};
            }
        }
        job->is_redrawing = needs_redrawing;
    });
    if (needs_redrawing) {
        redraw_resumed_job(registry, *job);
    }
}

// A machine that has the job on its bed must first lift the pen and go home.
void cancel_job(JobRegistry& registry, std::uint64_t id) {
    const std::shared_ptr<Job> job = registry.unfinished_job(id);
    job->cancel();
    job->update_and_save([&](JobRecord& record, PendingRequests& requests) {
        for (std::size_t i = 0; i < record.parts.size(); ++i) {
            Part& part = record.parts[i];
            const bool is_on_bed = registry.devices().find_machine_of(part) != nullptr &&
                                   (part.has_started || part.state == JobState::plotting);
            if (is_on_bed) {
                requests[i].stop = StopRequest::cancel;
            } else if (allows(part, JobEvent::cancel)) {
                apply_event(part, JobEvent::cancel);
            }
        }
    });
}

JobReport reprint_job(JobRegistry& registry, std::uint64_t id, const Open& changes) {
    WholeDrawing drawing = journalled_drawing(registry, id);
    Open& request = drawing.request;
    request.devices = changes.devices.empty() ? request.devices : changes.devices;
    request.options["whole"] = "on";
    for (const auto& [key, value] : changes.options) {
        request.options[key] = value;
    }
    return run_job(registry, drawing);
}

void trace_job(JobRegistry& registry, std::uint64_t id) {
    const JobRecord record = registry.record_of(id);
    if (std::ranges::none_of(record.parts, &Part::is_machine) || record.bounds.is_empty()) {
        throw Error(fmt::format("job {} has nothing to trace on a machine", id));
    }
    const std::optional<CornerOffset> offset = journalled_options(record, registry.store()).offset;
    for (const Part& part : record.parts) {
        if (part.is_machine) {
            trace_part(registry, record, part, offset);
        }
    }
}

void trace_part(JobRegistry& registry, const JobRecord& record, const Part& part,
                std::optional<CornerOffset> offset) {
    registry.devices().machine(part.device)->operate([&](MachineConnection& connection) {
        connection.begin(record.page);
        connection.trace(present_mapping(connection, record, part, offset), record.bounds);
    });
}

}  // namespace plotd
