#include "plotd/daemon/jobs/control.hpp"

#include <fmt/format.h>

#include "plotd/daemon/jobs/answers.hpp"
#include "plotd/daemon/jobs/intake.hpp"
#include "plotd/daemon/jobs/readback.hpp"
#include "plotd/daemon/jobs/redraw.hpp"
#include "plotd/daemon/jobs/states.hpp"
#include "plotd/daemon/machine/plot_start.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/reading_options.hpp"

namespace plotd {
namespace {

// An answer that names no stop also covers the job's other devices, unless their stops need an
// answer of their own. Accepting an incomplete drawing covers every device that waits for it.
std::vector<std::size_t> parts_to_answer(const JobRecord& record, std::uint64_t number) {
    const std::size_t first = part_to_answer(record, number);
    const bool is_incomplete = record.parts[first].stop->kind == StopKind::incomplete;
    std::vector<std::size_t> parts;
    for (std::size_t i = 0; i < record.parts.size(); ++i) {
        const std::optional<Stop>& stop = record.parts[i].stop;
        const bool is_covered =
            stop && (stop->kind == StopKind::incomplete ? is_incomplete
                                                        : number == 0 && !needs_own_answer(*stop));
        if (i == first || is_covered) {
            parts.push_back(i);
        }
    }
    return parts;
}

std::shared_ptr<Machine> machine_of(const JobRegistry& registry, const Part& part) {
    std::shared_ptr<Machine> machine = registry.devices().find_machine_of(part);
    if (part.is_machine && !machine) {
        throw Error(fmt::format(
            "the machine {} is not configured now. Put it back, or reprint the job on another.",
            quote(part.device)));
    }
    return machine;
}

Remedy chosen_remedy(const JobRecord& record, const JobRequest& request) {
    const Stop& stop = *record.parts[part_to_answer(record, request.stop)].stop;
    if (request.remedy.empty()) {
        // If the stop asks whether the machine is the same, a plain `resume` means yes.
        return stop.offers(Remedy::same) ? Remedy::same : Remedy::resume;
    }
    const Remedy remedy = parse_remedy(request.remedy);
    if (remedy != Remedy::resume && !stop.offers(remedy)) {
        throw Error(
            fmt::format("{} is no remedy for this stop: {}", quote(request.remedy), stop.message));
    }
    return remedy;
}

// Marks a damaged toolpath to be made again, unless another machine is still reading it.
void discard_toolpath(JobRecord& record) {
    if (std::ranges::count(record.parts, JobState::plotting, &Part::state) == 0) {
        record.progress.has_whole_toolpath = false;
        for (Part& part : record.parts) {
            part.restart_reason = part.has_started ? "its toolpath was damaged" : "";
        }
    }
}

// For a job that was held before its files or its toolpath were made.
void redraw_resumed_job(JobRegistry& registry, Job& job) {
    std::optional<std::string> fault;
    bool is_hopeless = false;
    try {
        redraw(job, registry.devices());
    } catch (const std::exception& error) {
        fault = error.what();
        is_hopeless = would_recur(error) && !job.record().report().has_started;
    }
    job.update_and_save([&](JobRecord& record) {
        job.is_redrawing = false;
        for (Part& part : record.parts) {
            const bool is_file = !part.is_machine && part.state == JobState::plotting;
            if (is_file && !fault) {
                apply_event(part, JobEvent::complete);
            } else if (is_hopeless && allows(part, JobEvent::fail)) {
                apply_event(part, JobEvent::fail, *fault);
            } else if (fault && (is_file || part.state == JobState::queued)) {
                apply_event(part, JobEvent::hold, fault_stop(*fault));
            }
        }
    });
}

void answer_job(JobRegistry& registry, Job& job, std::uint64_t stop, const ResumeRequest& answer) {
    if (job.options_fault()) {
        throw Error(
            fmt::format("job {} cannot go on, as {}. Put that right and restart plotd, or "
                        "cancel the job.",
                        job.id(), *job.options_fault()));
    }
    if (job.is_redrawing) {
        throw Error(fmt::format("job {} is still being drawn from its journal", job.id()));
    }
    const bool is_damaged =
        answer.from_start && job.record().progress.has_whole_toolpath && !is_toolpath_intact(job);
    bool needs_redrawing = false;
    const auto change = [&](JobRecord& record, PendingRequests& requests) {
        const std::vector<std::size_t> parts = parts_to_answer(record, stop);
        if (is_damaged) {
            discard_toolpath(record);
        }
        needs_redrawing = record.progress.input != JobState::open && record.needs_toolpath() &&
                          !record.progress.has_whole_toolpath;
        for (const std::size_t i : parts) {
            needs_redrawing |= !machine_of(registry, record.parts[i]);
            answer_part(record, i, requests, answer);
        }
    };
    job.commit(change, [&](const JobRecord& before) {
        for (const std::size_t i : parts_to_answer(before, stop)) {
            if (const std::shared_ptr<Machine> machine = machine_of(registry, before.parts[i])) {
                update_desk(before.parts[i], answer, machine->desk());
            }
        }
    });
    if (needs_redrawing && !job.is_redrawing.exchange(true)) {
        redraw_resumed_job(registry, job);
    }
}

// Failing alone would leave the job held, with an offer to draw what has arrived.
void give_up(JobRegistry& registry, Intake& intake, const std::string& reason) {
    registry.unfinished_job(intake.id())->update_and_save([&](JobRecord& record) {
        for (Part& part : record.parts) {
            if (allows(part, JobEvent::fail)) {
                apply_event(part, JobEvent::fail, reason);
            }
        }
    });
    intake.fail(reason);
}

// Ink beyond the drawing's own page was never to be seen, so the fitted job leaves it out too.
std::uint64_t fit_in_place(JobRegistry& registry, const Job& job, std::uint64_t stop) {
    const JobRecord record = job.record();
    WholeDrawing drawing = journalled_drawing(registry, record.id);
    Open& request = drawing.request;
    request.devices.clear();
    for (const Part& part : record.parts) {
        if (!is_finished(part.state)) {
            request.devices.push_back(part.device);
        }
    }
    request.options["whole"] = "on";
    const JobOptions& options = job.setup().options;
    // The page may be named here for the first time, which must not move the drawing under a crop.
    request.options["keep-origin"] = options.kept_origin ? "on" : "off";
    change_options(request.options, {{"fit", "on"}, {"page", to_string(record.plan.page)}});
    for (const char* key : {"ask-paper", "ask-pen"}) {
        if (record.plan.options.contains(key)) {
            request.options[key] = record.plan.options.at(key);
        }
    }
    if (const std::optional<Size> own = options.own_page;
        own && options.own_edge == OwnEdge::open) {
        request.options.try_emplace(
            "crop", fmt::format("-0.001,-0.001,{},{}", own->width + 0.002, own->height + 0.002));
    }
    // The old job is cancelled only once the new one is safely on disk. Of two such answers, only
    // the one that cancels the old job keeps its new one.
    const std::uint64_t answered = record.parts[part_to_answer(record, stop)].stop->number;
    Intake fitted(registry, request);
    try {
        fitted.note_remarks(drawing.remarks);
        fitted.start();
        drawing.commands([&](const DrawingCommand& command) { fitted.run(command); });
        fitted.sync();
        cancel_job(registry, record.id, answered);
    } catch (const std::exception& error) {
        give_up(registry, fitted, error.what());
        throw;
    }
    return fitted.end().job;
}

void request_pause(JobRecord& record, PendingRequests& requests) {
    for (std::size_t i = 0; i < record.parts.size(); ++i) {
        Part& part = record.parts[i];
        if (part.state == JobState::queued) {
            apply_event(part, JobEvent::pause, operator_stop());
        } else if (part.is_machine && part.state == JobState::plotting &&
                   requests[i].stop == StopRequest::none) {
            requests[i].stop = StopRequest::pause;
        }
    }
}

bool is_moving(const Job& job) {
    return std::ranges::any_of(job.record().parts, [](const Part& part) {
        return part.is_machine && part.state == JobState::plotting;
    });
}

}  // namespace

// A moving pen must stop whatever the disk does. That loses nothing, as a restart holds the plot
// too.
void pause_job(JobRegistry& registry, std::uint64_t id) {
    const std::shared_ptr<Job> job = registry.unfinished_job(id);
    if (std::ranges::none_of(job->record().parts, &Part::is_machine)) {
        throw Error(fmt::format("job {} is on no machine, so there is nothing to pause", id));
    }
    if (is_moving(*job)) {
        job->update_and_save(request_pause);
    } else {
        job->commit(request_pause);
    }
    registry.devices().review_queues();
}

std::uint64_t resume_job(JobRegistry& registry, const JobRequest& request) {
    if (request.back_mm < 0) {
        throw Error("`back` is a length of ink, and cannot be negative");
    }
    const std::shared_ptr<Job> job = registry.unfinished_job(request.job);
    const JobRecord record = job->record();
    if (const JobReport report = record.report();
        request.stop == 0 && report.state == JobState::queued && !report.reason.empty()) {
        return record.id;  // it waits for a machine or another job, and will start by itself
    }
    const Remedy remedy = chosen_remedy(record, request);
    if (remedy == Remedy::fit) {
        return fit_in_place(registry, *job, request.stop);
    }
    if (remedy == Remedy::cancel) {
        cancel_job(registry, record.id, request.stop);
        return record.id;
    }
    answer_job(registry, *job, request.stop,
               {request.back_mm, request.confirm || remedy == Remedy::confirm,
                request.from_start || remedy == Remedy::from_start, remedy});
    registry.devices().review_queues();
    return record.id;
}

// A machine that has the job on its bed must first lift the pen and go home.
void cancel_job(JobRegistry& registry, std::uint64_t id, std::uint64_t stop) {
    const std::shared_ptr<Job> job = registry.unfinished_job(id);
    try {
        job->commit([&](JobRecord& record, PendingRequests& requests) {
            if (stop != 0) {
                part_to_answer(record, stop);
            }
            record.progress.is_cancelled = true;
            for (std::size_t i = 0; i < record.parts.size(); ++i) {
                Part& part = record.parts[i];
                if (registry.devices().find_machine_of(part) != nullptr && part.holds_machine()) {
                    requests[i].stop = StopRequest::cancel;
                } else if (allows(part, JobEvent::cancel)) {
                    apply_event(part, JobEvent::cancel);
                }
            }
        });
    } catch (const Error& error) {
        if (stop != 0 || !is_moving(*job)) {
            throw;
        }
        job->update_and_save(request_pause);
        throw Error(fmt::format("job {} is only paused, as its cancelling cannot be saved: {}", id,
                                error.what()));
    }
    registry.devices().review_queues();
}

JobReport reprint_job(JobRegistry& registry, std::uint64_t id, const Open& changes) {
    WholeDrawing drawing = journalled_drawing(registry, id);
    Open& request = drawing.request;
    request.options["whole"] = "on";
    request.devices = changes.devices.empty() ? request.devices : changes.devices;
    for (const auto& [key, value] : changes.options) {
        if (std::ranges::count(reading_options(), key, &OptionSpec::name) != 0) {
            throw OptionError(key, only_for_reading);
        }
    }
    change_options(request.options, changes.options);
    return run_job(registry, drawing);
}

void trace_job(JobRegistry& registry, std::uint64_t id) {
    const JobRecord record = registry.record_of(id);
    if (std::ranges::none_of(record.parts, &Part::is_machine) || record.figures.bounds.is_empty()) {
        throw Error(fmt::format("job {} has nothing to trace on a machine", id));
    }
    trace_on_machines(registry, record);
}

void trace_on_machines(JobRegistry& registry, const JobRecord& record) {
    const std::optional<CornerOffset> offset = JobOptions::parse_stored(record.plan.options).offset;
    for (const Part& part : record.parts) {
        if (part.is_machine || record.plan.is_dry_run) {
            registry.devices().machine(part.device)->operate([&](MachineConnection& connection) {
                connection.begin(record.plan.page);
                connection.trace(present_mapping(connection, record, part, offset),
                                 record.figures.bounds);
            });
        }
    }
}

}  // namespace plotd
