// The daemon's devices, with a thread for each machine among them. They can change while it runs.
#pragma once

#include <map>
#include <shared_mutex>

#include "plotd/daemon/devices/device_table.hpp"
#include "plotd/daemon/machine/machine.hpp"
#include "plotd/daemon/spool/store.hpp"
#include "plotd/protocol/command.hpp"

namespace plotd {

// Safe to call from any thread.
class DeviceRegistry {
public:
    using QueuedJobs = std::vector<std::shared_ptr<QueuedJob>>;

    // Gives the unfinished jobs of a machine.
    using Backlog = std::function<QueuedJobs(const std::string& machine)>;

    DeviceRegistry(const Store& store, Backlog backlog, MakeLink make_link,
                   std::filesystem::path system_root)
        : store_(store),
          backlog_(std::move(backlog)),
          make_link_(std::move(make_link)),
          roster_(std::move(system_root)) {}

    // No reload changes the table while the lock from keep_devices() is held.
    std::shared_ptr<const DeviceTable> table() const;
    std::shared_lock<std::shared_mutex> keep_devices() { return std::shared_lock(reload_mutex_); }

    // A machine that has unfinished jobs stays as it is, and is named in the log. The machine
    // called `forced` is replaced or removed even so.
    void reload(DeviceTable devices, const std::string& forced = "");

    // Puts `next` in the place of the device of that name. `keys` are the settings that the
    // operator has named. Throws Error, and changes nothing, if that would disturb a job.
    // `partner` is a machine that moves to another port at the same moment.
    void change(const NamedDevice& next, const Options& keys,
                const std::optional<NamedDevice>& partner = std::nullopt);

    bool has_unfinished_jobs(const std::string& device) const { return !backlog_(device).empty(); }
    const MakeLink& make_link() const { return make_link_; }
    const std::filesystem::path& system_root() const { return roster_.root(); }

    DeviceList list_devices() const;
    DeviceReport describe(const std::string& device) const;
    void describe_displays(Status& status) const;

    // An empty name stands for the only machine, or else the default device. Throws Error if that
    // is no machine, whereas find_machine() gives null.
    std::shared_ptr<Machine> machine(const std::string& name) const;
    std::shared_ptr<Machine> find_machine(const std::string& name) const;

    // For a request that a machine carries out, such as a jog. Returns when it is done.
    DeviceReport operate(const DeviceRequest& request) const;

    // Null if the part is not for a machine, or if that machine is not configured now.
    std::shared_ptr<Machine> find_machine_of(const Part& part) const {
        return part.is_machine ? find_machine(part.device) : nullptr;
    }

    // See Machine::review_queue(). Call it with no job locked.
    void review_queues() const;
    std::set<std::uint64_t> jobs_at_desks() const;

    void wake_machines_of(const JobRecord& record) const;
    void stop();

private:
    using Machines = std::map<std::string, std::shared_ptr<Machine>>;

    DeviceReport describe(const DeviceTable& table, const NamedDevice& named) const;
    Machines machines() const;

    void check_undisturbed(const NamedDevice& old, const NamedDevice& next) const;

    // The machines in `renewed` are replaced even if jobs are waiting for them.
    void install(DeviceTable devices, const std::set<std::string>& renewed);

    const Store& store_;
    Backlog backlog_;
    MakeLink make_link_;
    Roster roster_;
    std::shared_mutex reload_mutex_;
    mutable std::mutex mutex_;  // for the two below; nothing else is locked while it is held
    std::shared_ptr<const DeviceTable> devices_ = std::make_shared<DeviceTable>();
    Machines machines_;
};

}  // namespace plotd
