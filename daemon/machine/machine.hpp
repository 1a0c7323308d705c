// A machine's queue, and the thread that works through it.
#pragma once

#include <condition_variable>
#include <deque>
#include <future>
#include <thread>

#include "plotd/daemon/machine/button_watch.hpp"
#include "plotd/daemon/machine/job_queue.hpp"

namespace plotd {

// The reason of a job that is queued for an offline machine.
std::string waiting_reason(std::string_view machine, std::string_view offline_reason);

// Safe to call from any thread. Its port is opened when it first has something to do.
class Machine {
public:
    Machine(MachineSetup setup, const MakeLink& make_link, Roster& roster);
    ~Machine();

    // Starts its thread. All other machines must be on the roster by then.
    void start() {
        thread_ = std::thread([this] { work(); });
    }

    const std::string& name() const { return connection_.setup().name; }

    void enqueue(std::shared_ptr<QueuedJob> job);

    // Call this when one of the machine's jobs has changed.
    void wake() { connection_.runner().wake(); }

    // Brings the stops of the jobs that have not started up to date, without waiting for the
    // machine. Its own thread does the same whenever it is woken.
    void review_queue() { queue_.review(*knowledge().device); }

    DeskMemory& desk() { return desk_; }

    // The job that has the machine, or that has been asked for its paper or pen. Else 0.
    std::uint64_t job_at_desk() const;

    // Runs `order` on the machine's thread, and waits for it. Throws Error if a job is being
    // plotted.
    void operate(std::function<void(MachineConnection&)> order);

    // Both take a device on the same link. retune() is for a device that differs only in live
    // options, which apply from the next stroke. `keys` are the options that the operator has set.
    void retune(std::shared_ptr<const MachineDevice> device, const Options& keys);
    void reconfigure(std::shared_ptr<const MachineDevice> device);

    // The job whose paper is on the bed, or 0.
    std::uint64_t job_under_way() const;
    std::optional<JobState> state_on_bed() const;

    enum class Query {
        never,
        if_unknown,  // waits a few seconds, the first time or while its size is unknown
        always,      // waits for the full time-out, as its paper or settings may have changed
    };

    // The device with its origin, and with what the machine has said. A machine that is offline or
    // has a plot on it is not asked.
    std::shared_ptr<const MachineDevice> known_device(Query query);

    // Why a job would have to wait for it, if it is offline.
    std::optional<std::string> offline_reason() const;

    // Whether this job is the one that the machine is working on, or will take up next.
    bool is_next(std::uint64_t job) const;

    void describe(DeviceReport& report) const;
    MachineKnowledge knowledge() const;

    // False while operate() would be refused.
    bool takes_orders() const;

    void request_stop() { connection_.runner().request_stop(); }
    void await_stop();

private:
    struct Order {
        std::function<void(MachineConnection&)> work;
        std::promise<std::optional<std::string>> fault;
    };

    void work();
    bool run_next_order();
    bool run_next_job();
    void query_device();
    void idle();
    void rest_if_unneeded(const QueuedJob* ending);
    bool is_free() const { return !is_plotting_ && !has_stopped_; }  // with mutex_ held
    std::shared_ptr<QueuedJob> at_desk() const;
    std::future<std::optional<std::string>> add_order(std::function<void(MachineConnection&)> work);
    void become_idle(std::string fault);

    mutable std::mutex mutex_;
    std::condition_variable changed_;
    MachineConnection connection_;
    MachineKnowledge knowledge_;
    DeskMemory desk_;
    JobQueue queue_{desk_};
    ButtonWatch button_;
    std::deque<Order> orders_;
    bool was_queried_ = false;
    int pending_queries_ = 0;                     // from known_device()
    std::atomic<bool> is_reconfiguring_ = false;  // makes pending queries give up
    bool is_plotting_ = false;
    bool has_stopped_ = false;
    std::string fault_;  // of the last order, or while it was idle
    std::mutex join_mutex_;
    std::thread thread_;
};

}  // namespace plotd
