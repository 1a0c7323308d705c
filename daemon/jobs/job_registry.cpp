#include "plotd/daemon/jobs/job_registry.hpp"

#include <fmt/core.h>

#include "plotd/daemon/jobs/intake.hpp"
#include "plotd/daemon/spool/checkpoint.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

// The index is not written during a plot, but the checkpoint is.
void recall_progress(JobRecord& record, const Store& store) try {
    for (std::size_t i = 0; i < record.parts.size(); ++i) {
        Part& part = record.parts[i];
        if (part.state == JobState::plotting && part.has_started && record.drawn_mm > 0) {
            part.done_mm = CheckpointFile(store.checkpoint_path(record.id, i)).last().mark;
            part.remaining_s = part.estimate_s * std::max(0.0, 1 - part.done_mm / record.drawn_mm);
        }
    }
} catch (const Error&) {
    // Resuming the job will tell what is wrong with it.
}

}  // namespace

JobRegistry::JobRegistry(const std::optional<std::filesystem::path>& folder, DeviceTable devices,
                         const Limits& limits, MakeLink make_link)
    : devices_([this](const std::string& machine) { return tickets_for(machine); },
               std::move(make_link)),
      store_(folder, limits) {
    devices_.reload(std::move(devices));
    for (const JobRecord& record : store_.index().unfinished()) {
        recover(record);
    }
}

JobRegistry::~JobRegistry() {
    stop_machines();
}

void JobRegistry::stop_machines() {
    {
        const std::lock_guard lock(mutex_);
        is_stopping_ = true;
        for (const auto& [id, job] : jobs_) {
            job->interrupt();
        }
    }
    devices_.stop();
}

// Nothing that was left unfinished moves again until it is resumed.
void JobRegistry::recover(const JobRecord& record) {
    const std::filesystem::path path = store_.journal_path(record.id);
    const bool was_open = record.input == JobState::open;
    std::string reason = "the daemon stopped before the end of the drawing";
    JobOptions options;
    std::uint64_t length = 0;
    try {
        if (exists(path)) {
            options = JobOptions::parse(JournalReader(path).read_open().options);
            length = was_open ? repair_journal(path) : record.journal_bytes;
        } else if (!was_open) {
            throw Error(path.string() + " is missing");
        }
    } catch (const std::exception& error) {
        reason = error.what();
    }
    const std::shared_ptr<Job> job = adopt(record, options);
    job->update_in_memory([&](JobRecord& now) { now.journal_bytes = length; });
    try {
        if (was_open && length != 0 && !options.gathers()) {
            render_from_journal(*job, devices_.table()->profile_folder());
        }
    } catch (const std::exception& error) {
        reason = fmt::format("{}, and {}", reason, error.what());
    }
    job->update_and_save([&](JobRecord& now) {
        recall_progress(now, store_);
        for (Part& part : now.parts) {
            if (part.state == JobState::plotting || part.state == JobState::queued) {
                part.state = JobState::held;
                part.reason = part.has_started ? "the daemon stopped during the plot. " +
                                                     std::string(position_notice)
                                               : "the daemon stopped before its turn came.";
            }
        }
        if (was_open || length == 0) {
            close_input(now, JobState::failed, reason, !options.gathers());
        }
    });
    for (std::size_t i = 0; i < record.parts.size(); ++i) {
        if (const std::shared_ptr<Machine> machine =
                record.parts[i].is_machine ? devices_.find_machine(record.parts[i].device)
                                           : nullptr) {
            machine->enqueue({job, i});
        }
    }
}

std::shared_ptr<Job> JobRegistry::add_job(JobRecord record, const JobOptions& options) {
    record.id = store_.index().add(record);
    std::shared_ptr<Job> job = adopt(record, options);
    for (std::size_t i = 0; i < record.parts.size(); ++i) {
        if (record.parts[i].is_machine) {
            devices_.machine(record.parts[i].device)->enqueue({job, i});
        }
    }
    on_change(record, true);
    return job;
}

std::shared_ptr<Job> JobRegistry::adopt(JobRecord record, JobOptions options) {
    auto job = std::make_shared<Job>(
        std::move(record), std::move(options), store_,
        [this](const JobRecord& now, bool is_saved) { on_change(now, is_saved); });
    const std::lock_guard lock(mutex_);
    if (is_stopping_) {
        job->interrupt();
    }
    jobs_[job->id()] = job;
    return job;
}

void JobRegistry::on_change(const JobRecord& record, bool is_saved) {
    const bool is_retired = record.is_over() && is_saved;
    if (is_retired) {
        store_.retire(record);
    }
    const JobReport report = record.report();
    devices_.wake_machines_of(record);
    const std::lock_guard lock(mutex_);
    if (is_retired) {
        jobs_.erase(record.id);
    }
    for (const Subscription::Listener& listener : listeners_) {
        listener(report);
    }
}

std::vector<QueuedJob> JobRegistry::tickets_for(const std::string& machine) const {
    const std::lock_guard lock(mutex_);
    std::vector<QueuedJob> tickets;
    for (const auto& [id, job] : jobs_) {
        const std::vector<Part> parts = job->record().parts;
        for (std::size_t i = 0; i < parts.size(); ++i) {
            if (parts[i].is_machine && parts[i].device == machine && !is_finished(parts[i].state)) {
                tickets.push_back({job, i});
            }
        }
    }
    return tickets;
}

std::shared_ptr<Job> JobRegistry::find_job(std::uint64_t id) const {
    const std::lock_guard lock(mutex_);
    const auto found = jobs_.find(id);
    return found == jobs_.end() ? nullptr : found->second;
}

JobRecord JobRegistry::record_of(std::uint64_t id) {
    if (const std::shared_ptr<Job> job = find_job(id)) {
        return job->record();
    }
    if (std::optional<JobRecord> record = store_.index().find(id)) {
        return std::move(*record);
    }
    throw Error(fmt::format("there is no job {}", id));
}

std::shared_ptr<Job> JobRegistry::unfinished_job(std::uint64_t id) {
    std::shared_ptr<Job> job = find_job(id);
    if (!job || job->record().is_over()) {
        throw Error(fmt::format("job {} is over: {}", id, to_string(record_of(id).report().state)));
    }
    return job;
}

std::vector<JobReport> JobRegistry::unfinished_reports() const {
    const std::lock_guard lock(mutex_);
    std::vector<JobReport> reports;
    reports.reserve(jobs_.size());
    for (const auto& [id, job] : jobs_) {
        reports.push_back(job->record().report());
    }
    return reports;
}

JobList JobRegistry::list_jobs() {
    JobList list;
    for (const JobRecord& stored : store_.index().all()) {
        const std::shared_ptr<Job> job = find_job(stored.id);
        list.jobs.push_back((job ? job->record() : stored).report());
    }
    return list;
}

std::uint64_t JobRegistry::open_jobs() const {
    const std::lock_guard lock(mutex_);
    return jobs_.size();
}

double JobRegistry::uptime_seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
}

JobRegistry::Subscription::Subscription(JobRegistry& registry, Listener listener)
    : registry_(registry) {
    const std::lock_guard lock(registry.mutex_);
    entry_ = registry.listeners_.insert(registry.listeners_.end(), std::move(listener));
}

JobRegistry::Subscription::~Subscription() {
    const std::lock_guard lock(registry_.mutex_);
    registry_.listeners_.erase(entry_);
}

}  // namespace plotd
