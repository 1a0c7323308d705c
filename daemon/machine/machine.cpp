#include "plotd/daemon/machine/machine.hpp"

#include <fmt/core.h>

#include "plotd/daemon/log/log.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

bool holds_machine(const Part& part) {
    return !is_finished(part.state) && (part.has_started || part.state == JobState::plotting);
}

// A job whose client has sent nothing to draw yet does not keep others from the machine.
bool is_ready(const QueuedJob& job) {
    return job.job->look([&](const JobRecord& record) {
        return record.parts[job.position].state == JobState::queued &&
               (record.input != JobState::open || (!record.needs_whole && record.strokes != 0));
    });
}

}  // namespace

Machine::Machine(const std::string& name, const std::shared_ptr<const MachineDevice>& device,
                 const MakeLink& make_link)
    : name_(name),
      connection_(name, device, make_link),
      knowledge_(device),
      thread_([this] { work(); }) {}

Machine::~Machine() {
    request_stop();
    await_stop();
}

void Machine::await_stop() {
    if (thread_.joinable()) {
        thread_.join();
    }
}

void Machine::enqueue(QueuedJob job) {
    const std::lock_guard lock(mutex_);
    queue_.push_back(std::move(job));
    wake();
}

void Machine::operate(std::function<void(MachineConnection&)> order) {
    std::unique_lock lock(mutex_);
    if (is_plotting_ || has_stopped_) {
        throw Error(has_stopped_ ? "the daemon is stopping"
                                 : name_ + " is plotting. Pause its job first.");
    }
    auto answer = orders_.emplace_back(Order{std::move(order)}).fault.get_future();
    wake();
    lock.unlock();
    if (const std::optional<std::string> fault = answer.get()) {
        throw Error(*fault);
    }
}

// A machine with a plot on it is left alone, as opening its port may reset it.
std::shared_ptr<const MachineDevice> Machine::knowledge(bool asks) {
    std::unique_lock lock(mutex_);
    const bool is_free =
        std::ranges::none_of(queue_, [](const QueuedJob& t) { return holds_machine(t.part()); });
    if (asks && is_free && !is_plotting_ && !has_stopped_ &&
        !std::exchange(has_been_asked_, true)) {
        const auto answer =
            orders_.emplace_back(Order{[](MachineConnection& connection) { connection.connect(); }})
                .fault.get_future();
        wake();
        lock.unlock();
        answer.wait_for(std::chrono::seconds(5));
        lock.lock();
    }
    return knowledge_;
}

bool Machine::is_next(std::uint64_t job) const {
    const std::lock_guard lock(mutex_);
    const std::optional<QueuedJob> next = next_ticket();
    return next && next->job->id() == job && !has_stopped_;
}

void Machine::describe(DeviceReport& report) const {
    const std::lock_guard lock(mutex_);
    report.page = to_string(knowledge_->default_page());
    report.note = note_;
    for (const QueuedJob& job : queue_) {
        if (const Part part = job.part(); holds_machine(part)) {
            report.state = to_string(part.state);
            report.note = part.reason;
            report.job = job.job->id();
        }
    }
}

// A job that has begun keeps the machine until it is over: its paper is on the bed.
std::optional<QueuedJob> Machine::next_ticket() const {
    auto found =
        std::ranges::find_if(queue_, [](const QueuedJob& t) { return holds_machine(t.part()); });
    if (found == queue_.end()) {
        found = std::ranges::find_if(queue_, [](const QueuedJob& t) {
            const Part part = t.part();
            return is_ready(t) || (part.pending_request == Part::PendingRequest::cancel &&
                                   !is_finished(part.state));
        });
    }
    return found == queue_.end() ? std::nullopt : std::optional(*found);
}

void Machine::work() {
    while (!connection_.runner().is_stopping()) {
        try {
            if (!carry_out_order() && !take_up_job()) {
                connection_.runner().idle();
            }
        } catch (const std::exception& fault) {
            log::warning("{}: {}", name_, fault.what());
            connection_.recover(fault);
            publish(fault.what());
        }
    }
    try {
        connection_.leave_pen_up();
    } catch (const std::exception& fault) {
        log::warning("{}: the pen may be down, as {}", name_, fault.what());
    }
    const std::lock_guard lock(mutex_);
    has_stopped_ = true;
    for (Order& order : std::exchange(orders_, {})) {
        order.fault.set_value("the daemon is stopping");
    }
}

bool Machine::carry_out_order() {
    std::unique_lock lock(mutex_);
    if (orders_.empty()) {
        return false;
    }
    Order order = std::move(orders_.front());
    orders_.pop_front();
    const std::optional<QueuedJob> waiting = next_ticket();
    lock.unlock();
    try {
        if (waiting) {
            take_over(connection_, *waiting);
        }
        order.work(connection_);
        if (waiting) {
            hand_back(connection_, *waiting);
        }
        publish("");
        order.fault.set_value(std::nullopt);
    } catch (const std::exception& fault) {
        if (dynamic_cast<const PositionError*>(&fault) == nullptr) {
            connection_.recover(fault);
            publish(fault.what());
        }
        order.fault.set_value(fmt::format("{}: {}", name_, fault.what()));
    }
    return true;
}

bool Machine::take_up_job() {
    std::unique_lock lock(mutex_);
    std::erase_if(queue_, [](const QueuedJob& t) { return is_finished(t.part().state); });
    const std::optional<QueuedJob> job = next_ticket();
    const bool is_cancelled = job && job->part().pending_request == Part::PendingRequest::cancel;
    if (!job || !orders_.empty() || (!is_cancelled && !is_ready(*job))) {
        return !orders_.empty();
    }
    is_plotting_ = true;
    lock.unlock();

    // The machine is free again before the job's next state is announced.
    const auto release = [this] { publish(""); };
    bool is_claimed = false;
    job->update_and_save([&](Part& part) {
        is_claimed = !is_cancelled && part.state == JobState::queued;
        part.state = is_claimed ? JobState::plotting : part.state;
        part.is_starting = is_claimed;
    });
    if (is_claimed) {
        run_plot(connection_, *job, release);
    } else if (is_cancelled) {
        cancel_plot(connection_, *job, release);
    } else {
        release();
    }
    return true;
}

void Machine::publish(std::string fault) {
    const std::lock_guard lock(mutex_);
    is_plotting_ = false;
    note_ = std::move(fault);
    if (connection_.learned()) {
        knowledge_ = connection_.learned();
        has_been_asked_ = true;
    }
}

}  // namespace plotd
