#include "plotd/daemon/machine/job_queue.hpp"

#include <fmt/format.h>

#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/machine/desk_check.hpp"
#include "plotd/daemon/machine/stops.hpp"

namespace plotd {
namespace {

using Snapshot = QueuedJob::Snapshot;

constexpr std::string_view waiting_for_job = "waiting for job ";

// It was sent with hold=on, or was held by a restart, and nothing else is amiss.
bool waits_to_be_started(const Snapshot& job) {
    return job.state == JobState::held && (job.stop_kind == StopKind::pause || job.is_stop_planned);
}

bool may_start_next(const Snapshot& job) {
    return !job.holds_machine && (job.is_ready || waits_to_be_started(job) || job.is_stop_planned);
}

// Its start was refused, and its stop asks the operator to push the carriage or change a pen.
bool asks_to_touch_machine(const QueuedJob& job, const Snapshot& seen) {
    if (seen.state != JobState::held || seen.holds_machine || seen.stop_kind == StopKind::cut) {
        return false;
    }
    const std::optional<Stop> stop = job.part().stop;
    return stop && (stop->kind == StopKind::position || !stop->pens.empty());
}

void review_losses(QueuedJob& job, const Snapshot& seen) {
    if (seen.has_loss && !seen.is_toolpath_growing && may_start_next(seen)) {
        if (const std::optional<Stop> stop = loss_stop(job.record(), job.part())) {
            job.stop_before_start(seen, *stop);
        }
    }
}

}  // namespace

void JobQueue::add(JobPointer job) {
    const std::lock_guard lock(jobs_mutex_);
    jobs_.push_back(std::move(job));
}

std::vector<JobQueue::JobPointer> JobQueue::unfinished() const {
    const std::lock_guard lock(jobs_mutex_);
    std::erase_if(jobs_, [](const JobPointer& job) { return is_finished(job->snapshot().state); });
    return jobs_;
}

JobQueue::JobPointer JobQueue::on_bed() const {
    const std::vector<JobPointer> jobs = unfinished();
    const auto found = std::ranges::find_if(
        jobs, [](const JobPointer& job) { return job->snapshot().holds_machine; });
    return found == jobs.end() ? nullptr : *found;
}

JobQueue::JobPointer JobQueue::front() const {
    if (JobPointer begun = on_bed()) {
        return begun;
    }
    const std::vector<JobPointer> jobs = unfinished();
    const auto found = std::ranges::find_if(jobs, [](const JobPointer& job) {
        const Snapshot snapshot = job->snapshot();
        return snapshot.is_ready || snapshot.keeps_turn ||
               snapshot.stop_request == StopRequest::cancel;
    });
    return found == jobs.end() ? nullptr : *found;
}

bool JobQueue::has_active_job_besides(const QueuedJob* job) const {
    return std::ranges::any_of(unfinished(), [&](const JobPointer& other) {
        const Snapshot snapshot = other->snapshot();
        return other.get() != job &&
               (snapshot.holds_machine || snapshot.is_ready || snapshot.keeps_turn);
    });
}

void JobQueue::review(const MachineDevice& device) {
    const std::lock_guard lock(review_mutex_);
    review_all(device);
}

std::optional<ResumeRequest> JobQueue::take_up(QueuedJob& job, const MachineDevice& device) {
    const std::lock_guard lock(review_mutex_);
    const Snapshot before = job.snapshot();
    review_all(device);
    if (!before.is_ready || front().get() != &job) {
        return std::nullopt;
    }
    std::optional<ResumeRequest> request = job.take_up();
    review_all(device);
    return request;
}

// A job that the operator has held does not block other jobs. But if it is older than the one in
// front, it would go first when it is started, so it too says what it needs. It must not do so once
// the job in front can go, as asking for a pen would put that job's pen in doubt again.
void JobQueue::review_all(const MachineDevice& device) {
    const std::vector<JobPointer> jobs = unfinished();
    for (const JobPointer& job : jobs) {
        review_losses(*job, job->snapshot());
    }
    const JobPointer first = front();
    if (first) {
        if (const Snapshot seen = first->snapshot(); may_start_next(seen)) {
            review_desk(*first, seen, device);
        }
    }
    const Snapshot ahead = first ? first->snapshot() : Snapshot{};
    bool is_behind = ahead.holds_machine || ahead.is_ready;
    for (const JobPointer& job : jobs) {
        const Snapshot seen = job->snapshot();
        if (!is_behind && may_start_next(seen) && (job == first || waits_to_be_started(seen))) {
            review_desk(*job, seen, device);
        } else if ((seen.is_stop_planned && !seen.holds_machine) ||
                   (is_behind && asks_to_touch_machine(*job, seen))) {
            job->withdraw_stop(seen);
        } else if (is_behind && seen.state == JobState::queued && job != first) {
            if (ahead.state == JobState::held && !ahead.has_started) {
                job->report_waiting(
                    fmt::format("{}{}, which is held", waiting_for_job, first->id()));
            } else if (seen.has_reason && job->part().reason.starts_with(waiting_for_job)) {
                job->report_waiting("");
            }
        }
        is_behind |= job == first;
    }
}

void JobQueue::review_desk(QueuedJob& job, const Snapshot& seen, const MachineDevice& device) {
    const JobRecord record = job.record();
    const Part part = job.part();
    const DeskCheck check{record, part, job.options(), device.plotter(record.plan.page).value()};
    const bool has_pens =
        record.progress.input != JobState::open || seen.is_ready || seen.keeps_turn;
    const std::optional<Stop> stop = has_pens ? check.stop_for({}, desk_.state()) : std::nullopt;
    if (!stop) {
        if (seen.is_stop_planned) {
            job.withdraw_stop(seen);
        }
        return;
    }
    try {
        desk_.doubt_pens(stop->pens);
    } catch (const Error& error) {
        log::warning("{}", error.what());
    }
    if (!part.stop || !part.stop->asks_same_as(*stop)) {
        job.stop_before_start(seen, *stop);
    }
}

}  // namespace plotd
