// What all clients share: the jobs, and the devices that they go to.
#pragma once

#include <list>
#include <map>

#include "plotd/daemon/devices/device_editor.hpp"
#include "plotd/daemon/jobs/job.hpp"

namespace plotd {

// Safe to call from any thread. A request that cannot be met throws Error and changes nothing.
class JobRegistry {
public:
    // Holds the jobs that the last daemon left in `folder`.
    JobRegistry(const std::optional<std::filesystem::path>& folder, DeviceTable devices,
                const Limits& limits, MakeLink make_link, const std::filesystem::path& system_root);
    ~JobRegistry();

    // Starts a thread that completes the files and toolpaths which the last daemon left unfinished.
    void start_recovery();

    DeviceRegistry& devices() { return devices_; }
    const DeviceRegistry& devices() const { return devices_; }
    DeviceEditor& device_editor() { return editor_; }
    const Limits& limits() const { return store_.limits(); }

    // For work that belongs to no job. It is interrupted when the daemon stops.
    Budget budget() const { return {limits(), is_stopping_}; }

    Store& store() { return store_; }

    std::shared_ptr<Job> add_job(JobRecord record);

    JobRecord record_of(std::uint64_t id);

    // Null if the job is over.
    std::shared_ptr<Job> find_job(std::uint64_t id) const;

    // Throws if the job is over.
    std::shared_ptr<Job> unfinished_job(std::uint64_t id);

    // The only job that has a machine or waits at one, or else the only unfinished one. Throws if
    // there is no such job.
    std::uint64_t active_job() const;

    std::vector<JobReport> unfinished_reports() const;
    JobList list_jobs();
    std::uint64_t open_jobs() const;
    double uptime_seconds() const;

    // Lifts every pen and holds every plot. Machines take no orders afterwards.
    void stop_machines();

    // Calls `listener` after each change of a job's state, for as long as it lives.
    class Subscription {
    public:
        using Listener = std::function<void(const JobReport&)>;

        Subscription(JobRegistry& registry, Listener listener);
        Subscription(const Subscription&) = delete;
        Subscription& operator=(const Subscription&) = delete;
        ~Subscription();

    private:
        JobRegistry& registry_;
        std::list<Listener>::iterator entry_;
    };

private:
    DeviceRegistry::QueuedJobs backlog_of(const std::string& machine) const;
    std::shared_ptr<Job> adopt(JobRecord record);
    void on_change(const JobRecord& record, bool is_saved);

    Store store_;
    DeviceRegistry devices_;
    DeviceEditor editor_{store_, devices_};
    std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
    mutable std::mutex mutex_;
    std::atomic<bool> is_stopping_ = false;
    std::map<std::uint64_t, std::shared_ptr<Job>> jobs_;  // unfinished, or not yet saved
    std::list<Subscription::Listener> listeners_;
    std::jthread recovery_;
};

}  // namespace plotd
