#include "plotd/daemon/machine/machine.hpp"

#include <fmt/format.h>

#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/machine/plot_run.hpp"
#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

using namespace std::chrono_literals;

bool holds_machine(const std::shared_ptr<QueuedJob>& job) {
    return job->glance().holds_machine;
}

}  // namespace

Machine::Machine(MachineSetup setup, const MakeLink& make_link)
    : connection_(std::move(setup), make_link,
                  [this](const MachineKnowledge& knowledge) {
                      const std::lock_guard lock(mutex_);
                      knowledge_ = knowledge;
                      changed_.notify_all();
                  }),
      knowledge_(connection_.knowledge()),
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

void Machine::enqueue(std::shared_ptr<QueuedJob> job) {
    const std::lock_guard lock(mutex_);
    queue_.push_back(std::move(job));
    wake();
}

std::future<std::optional<std::string>> Machine::add_order(
    std::function<void(MachineConnection&)> work) {
    auto answer = orders_.emplace_back(Order{std::move(work)}).fault.get_future();
    wake();
    return answer;
}

void Machine::operate(std::function<void(MachineConnection&)> order) {
    std::unique_lock lock(mutex_);
    if (is_plotting_ || has_stopped_) {
        throw Error(has_stopped_ ? "the daemon is stopping"
                                 : name() + " is plotting. Pause its job first.");
    }
    auto answer = add_order(std::move(order));
    lock.unlock();
    if (const std::optional<std::string> fault = answer.get()) {
        throw Error(*fault);
    }
}

void Machine::retune(std::shared_ptr<const MachineDevice> device, const Options& keys) {
    std::unique_lock lock(mutex_);
    const std::shared_ptr<QueuedJob> job = job_on_bed();
    lock.unlock();
    const bool sets_speed = keys.contains("speed") || keys.contains("feed");
    if (job && sets_speed) {
        job->override_for_pen("speed");
    }
    if (job && keys.contains("down")) {
        job->override_for_pen("height");
    }
    connection_.offer_settings(std::move(device), keys.contains("down"), sets_speed);
    wake();
    lock.lock();
    knowledge_.pen_speed = sets_speed ? std::nullopt : knowledge_.pen_speed;
    knowledge_.pen_height = keys.contains("down") ? std::nullopt : knowledge_.pen_height;
    if (!is_plotting_ && !has_stopped_) {
        // Each order starts by adopting them, so that the next job is timed with them.
        const auto adopted = add_order([](MachineConnection& /*machine*/) {});
        lock.unlock();
        adopted.wait_for(5s);
    }
}

void Machine::reconfigure(std::shared_ptr<const MachineDevice> device) {
    operate([&](MachineConnection& connection) {
        if (job_under_way() != 0) {
            throw Refusal("a job has begun on it.");
        }
        connection.reconfigure(device);
    });
}

std::uint64_t Machine::job_under_way() const {
    const std::lock_guard lock(mutex_);
    const std::shared_ptr<QueuedJob> job = job_on_bed();
    return job ? job->id() : 0;
}

// A machine with a plot on it is left alone, as opening its port may reset it.
std::shared_ptr<const MachineDevice> Machine::known_device(Asking asking) {
    std::unique_lock lock(mutex_);
    if (asking == Asking::afresh) {
        // A job that is just connecting will find the size out.
        changed_.wait(lock, [&] { return !is_plotting_ || knowledge_.device->knows_size(); });
    }
    const bool is_news =
        !knowledge_.has_answered && (!was_asked_ || !knowledge_.device->knows_size());
    const bool is_wanted = asking == Asking::afresh || (asking == Asking::briefly && is_news);
    if (is_wanted && !is_plotting_ && !has_stopped_ && !job_on_bed() &&
        connection_.runner().is_present()) {
        was_asked_ = true;
        const auto answer =
            add_order([](MachineConnection& machine) { machine.begin(std::nullopt); });
        lock.unlock();
        if (answer.wait_for(5s) != std::future_status::ready && asking == Asking::afresh) {
            answer.wait();
        }
        lock.lock();
    }
    return knowledge_.device;
}

std::optional<std::string> Machine::offline_reason() const {
    const std::lock_guard lock(mutex_);
    const std::string& target = connection_.setup().uri.target;
    if (!connection_.runner().is_present()) {
        return target + " does not exist";
    }
    return knowledge_.is_unreachable ? std::optional(target + " takes no connection")
                                     : std::nullopt;
}

bool Machine::is_next(std::uint64_t job) const {
    const std::lock_guard lock(mutex_);
    const std::shared_ptr<QueuedJob> next = next_job();
    return next && next->id() == job && !has_stopped_;
}

MachineKnowledge Machine::knowledge() const {
    const std::lock_guard lock(mutex_);
    return knowledge_;
}

bool Machine::takes_orders() const {
    const std::lock_guard lock(mutex_);
    return !is_plotting_ && !has_stopped_;
}

void Machine::describe(DeviceReport& report) const {
    const std::optional<std::string> offline = offline_reason();
    const std::lock_guard lock(mutex_);
    const MachineDevice& device = *knowledge_.device;
    report.page = device.knows_size() ? to_string(device.default_page()) : unknown_page;
    report.note = offline.value_or(fault_);
    if (report.note.empty() && knowledge_.origin != AxisPoint{}) {
        const Rect reach = device.reach_on(device.default_page());
        report.note = fmt::format("its origin is set at X{} Y{}, which leaves {}x{} mm",
                                  decimal(knowledge_.origin.x), decimal(knowledge_.origin.y),
                                  decimal(reach.width()), decimal(reach.height()));
    }
    if (const std::shared_ptr<QueuedJob> job = job_on_bed()) {
        const Part part = job->part();
        report.state = to_string(part.state);
        report.note = part.reason;
        report.job = job->id();
    }
    report.state = offline ? "offline" : report.state;
}

// Null if no job has its paper on the bed. The caller holds the mutex.
std::shared_ptr<QueuedJob> Machine::job_on_bed() const {
    const auto found = std::ranges::find_if(queue_, holds_machine);
    return found == queue_.end() ? nullptr : *found;
}

// A job that has begun keeps the machine until it is over, as its paper is on the bed.
std::shared_ptr<QueuedJob> Machine::next_job() const {
    if (std::shared_ptr<QueuedJob> begun = job_on_bed()) {
        return begun;
    }
    const auto found = std::ranges::find_if(queue_, [](const std::shared_ptr<QueuedJob>& job) {
        const QueuedJob::Glance glance = job->glance();
        return glance.is_ready ||
               (glance.stop_request == StopRequest::cancel && !is_finished(glance.state));
    });
    return found == queue_.end() ? nullptr : *found;
}

void Machine::work() {
    while (!connection_.runner().is_stopping()) {
        try {
            connection_.adopt_settings();
            if (!carry_out_order() && !take_up_job()) {
                connection_.runner().idle();
            }
        } catch (const std::exception& fault) {
            log::warning("{}: {}", name(), fault.what());
            connection_.recover(fault);
            release(fault.what());
        }
    }
    try {
        connection_.leave_pen_up();
    } catch (const std::exception& fault) {
        log::warning("{}: the pen may be down, as {}", name(), fault.what());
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
    const std::shared_ptr<QueuedJob> waiting = next_job();
    lock.unlock();
    std::optional<std::string> failure;
    try {
        connection_.adopt_settings();
        order.work(connection_);
        rest_if_unneeded(nullptr);
        release("");
    } catch (const std::exception& fault) {
        if (dynamic_cast<const Refusal*>(&fault) == nullptr) {
            connection_.recover(fault);
            release(fault.what());
        }
        failure = fmt::format("{}: {}", name(), fault.what());
    }
    if (waiting && holds_machine(waiting)) {
        waiting->report_position(connection_.knowledge().is_in_doubt);
    }
    order.fault.set_value(failure);
    return true;
}

bool Machine::take_up_job() {
    std::unique_lock lock(mutex_);
    std::erase_if(queue_, [](const auto& job) { return is_finished(job->glance().state); });
    const std::shared_ptr<QueuedJob> job = next_job();
    if (!job) {
        return false;
    }
    const QueuedJob::Glance glance = job->glance();
    const bool is_cancelled = glance.stop_request == StopRequest::cancel;
    if (!is_cancelled && !glance.is_ready) {
        return false;
    }
    lock.unlock();
    if (!is_cancelled && !glance.has_started && !connection_.is_online()) {
        await_link(*job);
        return true;
    }
    lock.lock();
    if (!orders_.empty()) {
        return true;
    }
    is_plotting_ = true;
    lock.unlock();

    std::optional<PlotStop> stop;
    if (is_cancelled) {
        stop = cancel_plot(connection_, *job);
    } else if (std::optional<ResumeRequest> request = job->take_up()) {
        request->pen_left = pens_left_.contains(job->id()) ? pens_left_.at(job->id()) : 0;
        stop = run_plot(connection_, *job, *request);
    }
    if (stop && (stop->kind == PlotStop::Kind::done || stop->kind == PlotStop::Kind::cancelled)) {
        note_pen_left(stop->progress ? stop->progress->pen : 0);
        rest_if_unneeded(job.get());
    }
    // A client that hears of the stop may give an order at once, so the machine is freed first.
    release("");
    if (stop) {
        job->report_stop(*stop, connection_.knowledge().is_in_doubt);
    }
    return true;
}

// Tells the waiting jobs which pen the ended job has left in the holder, so that they can ask for
// their own first pen. A job that is sent later is not told, as its sender has had time to put the
// right pen in.
void Machine::note_pen_left(std::uint32_t pen) {
    if (pen == 0) {
        return;
    }
    pens_left_.clear();
    const std::lock_guard lock(mutex_);
    for (const std::shared_ptr<QueuedJob>& job : queue_) {
        if (job->glance().state == JobState::queued) {
            pens_left_[job->id()] = pen;
        }
    }
}

// `ending` is a job that is over, but has not yet been told so.
void Machine::rest_if_unneeded(const QueuedJob* ending) {
    std::unique_lock lock(mutex_);
    const bool is_needed = std::ranges::any_of(queue_, [&](const std::shared_ptr<QueuedJob>& job) {
        return job.get() != ending && (holds_machine(job) || job->glance().is_ready);
    });
    lock.unlock();
    if (!is_needed) {
        connection_.rest();
    }
}

// Nothing announces a port that is plugged in, so it is looked for while a job waits.
void Machine::await_link(QueuedJob& job) {
    job.report_waiting(waiting_reason(name(), offline_reason().value_or("")));
    connection_.runner().idle(connection_.runner().now() + 1s);
}

void Machine::release(std::string fault) {
    connection_.note_carriage();
    const std::lock_guard lock(mutex_);
    is_plotting_ = false;
    fault_ = std::move(fault);
    changed_.notify_all();
}

std::string waiting_reason(std::string_view machine, std::string_view offline_reason) {
    return fmt::format("waiting for {}, which is offline: {}", machine, offline_reason);
}

}  // namespace plotd
