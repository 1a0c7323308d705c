#include "plotd/daemon/jobs/job_registry.hpp"

#include <fmt/format.h>

#include "plotd/daemon/jobs/device_trial.hpp"
#include "plotd/daemon/jobs/machine_part.hpp"
#include "plotd/daemon/jobs/recovery.hpp"
#include "plotd/daemon/spool/migrate/migrate.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd {

JobRegistry::JobRegistry(const std::optional<std::filesystem::path>& folder, DeviceTable devices,
                         const Limits& limits, MakeLink make_link,
                         const std::filesystem::path& system_root)
    : store_(folder, limits),
      devices_(
          store_, [this](const std::string& machine) { return backlog_of(machine); },
          std::move(make_link), system_root) {
    migrate_store(store_);
    store_.take_stock();
    const std::vector<JobRecord> unfinished = store_.index().unfinished();
    for (const JobRecord& record : unfinished) {
        for (const Part& part : record.parts) {
            store_.stop_numbers().skip_past(part.stop ? part.stop->number : 0);
        }
    }
    for (const JobRecord& record : unfinished) {
        doubt_lost_machines(record, store_);
        begin_recovery(*adopt(record));
    }
    clear_old_trials(*this);
    editor_.start(std::move(devices));
    devices_.review_queues();
}

// Short journals come first, so that a long one keeps few jobs waiting.
void JobRegistry::start_recovery() {
    std::multimap<std::uintmax_t, std::shared_ptr<Job>> waiting;
    const std::lock_guard lock(mutex_);
    for (const auto& [id, job] : jobs_) {
        if (std::error_code unknown; job->is_redrawing) {
            waiting.emplace(file_size(store_.journal_path(id), unknown), job);
        }
    }
    recovery_ = std::jthread([this, waiting] {
        for (const auto& [size, job] : waiting) {
            finish_recovery(*job, devices_);
        }
    });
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

std::shared_ptr<Job> JobRegistry::add_job(JobRecord record) {
    number_stops(record, store_);
    record.id = store_.index().save(record);
    std::shared_ptr<Job> job = adopt(record);
    for (std::size_t i = 0; i < record.parts.size(); ++i) {
        if (record.parts[i].is_machine) {
            devices_.machine(record.parts[i].device)->enqueue(make_queued_job(job, i));
        }
    }
    on_change(record, true);
    return job;
}

std::shared_ptr<Job> JobRegistry::adopt(JobRecord record) {
    auto job = std::make_shared<Job>(
        std::move(record), store_,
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

DeviceRegistry::QueuedJobs JobRegistry::backlog_of(const std::string& machine) const {
    const std::lock_guard lock(mutex_);
    DeviceRegistry::QueuedJobs backlog;
    for (const auto& [id, job] : jobs_) {
        const std::vector<Part> parts = job->record().parts;
        for (std::size_t i = 0; i < parts.size(); ++i) {
            if (parts[i].is_machine && parts[i].device == machine && !is_finished(parts[i].state)) {
                backlog.push_back(make_queued_job(job, i));
            }
        }
    }
    return backlog;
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

std::uint64_t JobRegistry::active_job() const {
    const std::set<std::uint64_t> at_desks = devices_.jobs_at_desks();
    const std::lock_guard lock(mutex_);
    std::vector<std::string> begun;
    std::vector<std::string> unfinished;
    for (const auto& [id, job] : jobs_) {
        const JobRecord record = job->record();
        if (!record.is_over() && !record.plan.is_dry_run) {
            unfinished.push_back(std::to_string(id));
        }
        if (at_desks.contains(id) || std::ranges::any_of(record.parts, &Part::holds_machine)) {
            begun.push_back(std::to_string(id));
        }
    }
    const std::vector<std::string>& active = begun.empty() ? unfinished : begun;
    if (active.size() != 1) {
        throw Error(active.empty()
                        ? "no job is active, so give a job's number"
                        : "several jobs are active, so give one of their numbers: " + join(active));
    }
    return parse_whole_number(active.front());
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
