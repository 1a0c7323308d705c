// A machine's queue, and the thread that works through it.
#pragma once

#include <future>
#include <thread>

#include "plotd/daemon/machine/plot_run.hpp"

namespace plotd {

// Safe to call from any thread. Its port is opened when it first has something to do.
class Machine {
public:
    Machine(const std::string& name, const std::shared_ptr<const MachineDevice>& device,
            const MakeLink& make_link);
    ~Machine();

    const std::string& name() const { return name_; }

    void enqueue(QueuedJob job);

    // One of its jobs has changed.
    void wake() { connection_.runner().wake(); }

    // Runs `order` on the machine's thread, and waits for it. Throws Error if a job is being
    // plotted.
    void operate(std::function<void(MachineConnection&)> order);

    // The device as the machine last described it, else as configured. With `asks`, a machine that
    // has never been connected gets a few seconds to answer.
    std::shared_ptr<const MachineDevice> knowledge(bool asks);

    // The job's part will be taken up next, or has been.
    bool is_next(std::uint64_t job) const;

    void describe(DeviceReport& report) const;

    void request_stop() { connection_.runner().request_stop(); }
    void await_stop();

private:
    struct Order {
        std::function<void(MachineConnection&)> work;
        std::promise<std::optional<std::string>> fault;
    };

    void work();
    bool carry_out_order();
    bool take_up_job();
    std::optional<QueuedJob> next_ticket() const;
    void publish(std::string fault);

    std::string name_;
    MachineConnection connection_;
    mutable std::mutex mutex_;
    std::vector<QueuedJob> queue_;
    std::deque<Order> orders_;
    std::shared_ptr<const MachineDevice> knowledge_;
    bool has_been_asked_ = false;
    bool is_plotting_ = false;
    bool has_stopped_ = false;
    std::string note_;
    std::thread thread_;
};

}  // namespace plotd
