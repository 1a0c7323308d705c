// What all clients share: the devices, the jobs, and the machines that work through them.
#pragma once

#include <list>
#include <map>

#include <shared_mutex>
#include "plotd/daemon/machine/machine.hpp"
#include "plotd/daemon/spool/device_table.hpp"

namespace plotd {

// Safe to call from any thread. A request that cannot be met throws Error and changes nothing.
class Spool {
public:
    // Takes up what the last daemon left in `folder`: files are completed, and plots are held.
    Spool(const std::optional<std::filesystem::path>& folder, DeviceTable devices,
          const Limits& limits);
    ~Spool();

    // As they are now. They stay so for as long as the lock of keep_devices() is held.
    std::shared_ptr<const DeviceTable> devices() const;
    std::shared_lock<std::shared_mutex> keep_devices() { return std::shared_lock(reload_mutex_); }

    // A machine that has unfinished jobs stays as it is, and is named in the log.
    void reload(DeviceTable devices);

    const Limits& limits() const { return store_.limits(); }
    Store& store() { return store_; }

    // For a machine, the device as it last described itself. With `asks` it is given a moment to do
    // so.
    std::shared_ptr<const Device> best_knowledge_of(const NamedDevice& named, bool asks) const;

    std::shared_ptr<Job> add_job(JobRecord record, const JobOptions& options);
    void wake_machines_of(const JobRecord& record) const;

    JobRecord record_of(std::uint64_t id);

    // Throws if the job is over.
    std::shared_ptr<Job> unfinished_job(std::uint64_t id);

    std::vector<JobReport> unfinished_reports() const;
    JobList list_jobs();
    DeviceList list_devices() const;
    DeviceReport describe(const std::string& device) const;

    // The name may be empty where there is only one.
    std::shared_ptr<Machine> machine(const std::string& name) const;
    std::shared_ptr<Machine> find_machine(const std::string& name) const;

    void describe_displays(Status& status) const;
    std::uint64_t open_jobs() const;
    double uptime_seconds() const;

    // Lifts every pen and holds every plot. Machines take no orders afterwards.
    void stop_machines();

    // Calls `listener` after each change of a job's state, for as long as it lives.
    class Subscription {
    public:
        using Listener = std::function<void(const JobReport&)>;

        Subscription(Spool& spool, Listener listener);
        Subscription(const Subscription&) = delete;
        Subscription& operator=(const Subscription&) = delete;
        ~Subscription();

    private:
        Spool& spool_;
        std::list<Listener>::iterator entry_;
    };

private:
    using Machines = std::map<std::string, std::shared_ptr<Machine>>;

    DeviceReport describe(const DeviceTable& table, const NamedDevice& named) const;
    Machines machines() const;
    std::vector<Ticket> tickets_for(const std::string& machine) const;
    std::shared_ptr<Job> adopt(JobRecord record, JobOptions options);
    void recover(const JobRecord& record);
    void on_change(const JobRecord& record, bool is_saved);
    std::shared_ptr<Job> find_job(std::uint64_t id) const;

    std::shared_mutex reload_mutex_;
    mutable std::mutex
        devices_mutex_;  // for the two below; nothing else is locked while it is held
    std::shared_ptr<const DeviceTable> devices_;
    Machines machines_;

    Store store_;
    std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
    mutable std::mutex mutex_;
    bool is_stopping_ = false;
    std::map<std::uint64_t, std::shared_ptr<Job>> jobs_;  // unfinished, or not yet saved
    std::list<Subscription::Listener> listeners_;
};

}  // namespace plotd
