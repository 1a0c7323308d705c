#include "plotd/daemon/machine/machine.hpp"

#include <fmt/format.h>

#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/machine/plot_run.hpp"
#include "plotd/daemon/machine/sleep_inhibitor.hpp"
#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {

using namespace std::chrono_literals;

Machine::Machine(MachineSetup setup, const MakeLink& make_link, Roster& roster)
    : connection_(std::move(setup), make_link, roster,
                  [this](const MachineKnowledge& knowledge) {
                      const std::lock_guard lock(mutex_);
                      knowledge_ = knowledge;
                      changed_.notify_all();
                  }),
      knowledge_(connection_.knowledge()),
      desk_(connection_.setup().desk_file) {}

Machine::~Machine() {
    request_stop();
    await_stop();
}

// The daemon may stop just as a reload retires this machine, and a thread can be joined only once.
void Machine::await_stop() {
    const std::lock_guard lock(join_mutex_);
    if (thread_.joinable()) {
        thread_.join();
    }
}

void Machine::enqueue(std::shared_ptr<QueuedJob> job) {
    queue_.add(std::move(job));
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
    if (!is_free()) {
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
    const std::shared_ptr<QueuedJob> job = queue_.on_bed();
    const bool sets_speed = keys.contains("speed") || keys.contains("feed");
    const bool sets_height = keys.contains("down");
    if (job && (sets_speed || sets_height)) {
        job->override_for_pen(sets_speed, sets_height);
    }
    connection_.offer_settings(std::move(device), sets_height, sets_speed);
    wake();
    std::unique_lock lock(mutex_);
    if (sets_speed) {
        knowledge_.pen_speed.reset();
    }
    if (sets_height) {
        knowledge_.pen_height.reset();
    }
    if (is_free() && pending_queries_ == 0) {
        // An empty order makes the thread adopt the settings, so the next job is timed with them.
        const auto adopted = add_order([](MachineConnection& /*machine*/) {});
        lock.unlock();
        adopted.wait_for(5s);
    }
}

void Machine::reconfigure(std::shared_ptr<const MachineDevice> device) {
    is_reconfiguring_ = true;
    try {
        operate([&](MachineConnection& connection) {
            if (state_on_bed().value_or(JobState::held) != JobState::held) {
                throw Refusal("a job has begun on it.");
            }
            connection.reconfigure(device);
        });
    } catch (const Error&) {
        is_reconfiguring_ = false;
        throw;
    }
    is_reconfiguring_ = false;
}

std::optional<JobState> Machine::state_on_bed() const {
    const std::shared_ptr<QueuedJob> job = queue_.on_bed();
    return job ? std::optional(job->snapshot().state) : std::nullopt;
}

std::uint64_t Machine::job_under_way() const {
    const std::shared_ptr<QueuedJob> job = queue_.on_bed();
    return job ? job->id() : 0;
}

std::uint64_t Machine::job_at_desk() const {
    const std::shared_ptr<QueuedJob> job = at_desk();
    return job ? job->id() : 0;
}

std::shared_ptr<QueuedJob> Machine::at_desk() const {
    const std::shared_ptr<QueuedJob> job = queue_.front();
    return job && (job->snapshot().holds_machine || job->snapshot().keeps_turn) ? job : nullptr;
}

// A machine with a plot on it is left alone, as opening its port may reset it.
std::shared_ptr<const MachineDevice> Machine::known_device(Query query) {
    std::unique_lock lock(mutex_);
    if (query == Query::always) {
        // A job that is just connecting will find the size out.
        changed_.wait(lock, [&] { return !is_plotting_ || knowledge_.device->knows_size(); });
    }
    const bool is_unknown =
        !knowledge_.has_answered && (!was_queried_ || !knowledge_.device->knows_size());
    const bool is_wanted = query == Query::always || (query == Query::if_unknown && is_unknown);
    if (is_wanted && is_free() && !queue_.on_bed() && connection_.is_present()) {
        was_queried_ = true;
        ++pending_queries_;
        const auto answer = add_order([this](MachineConnection& /*machine*/) { query_device(); });
        lock.unlock();
        if (answer.wait_for(5s) != std::future_status::ready && query == Query::always) {
            answer.wait();
        }
        lock.lock();
    }
    return knowledge_.device;
}

// A change of options keeps all the devices locked while it waits, so it must not wait for the
// time-out of a silent machine.
void Machine::query_device() {
    const auto end = [&] {
        connection_.runner().is_interrupted = nullptr;
        const std::lock_guard lock(mutex_);
        --pending_queries_;
    };
    connection_.runner().is_interrupted = [this] { return is_reconfiguring_.load(); };
    try {
        connection_.begin(std::nullopt);
    } catch (const std::exception&) {
        end();
        throw;
    }
    end();
}

std::optional<std::string> Machine::offline_reason() const {
    const std::lock_guard lock(mutex_);
    const std::string& target = connection_.setup().uri.target;
    if (!connection_.is_present()) {
        return target + " does not exist";
    }
    return knowledge_.is_unreachable ? std::optional(target + " takes no connection")
                                     : std::nullopt;
}

bool Machine::is_next(std::uint64_t job) const {
    const std::lock_guard lock(mutex_);
    const std::shared_ptr<QueuedJob> next = queue_.front();
    return next && next->id() == job && !has_stopped_;
}

MachineKnowledge Machine::knowledge() const {
    const std::lock_guard lock(mutex_);
    return knowledge_;
}

bool Machine::takes_orders() const {
    const std::lock_guard lock(mutex_);
    return is_free();
}

void Machine::describe(DeviceReport& report) const {
    const std::optional<std::string> offline = offline_reason();
    const std::lock_guard lock(mutex_);
    const MachineDevice& device = *knowledge_.device;
    report.page = device.knows_size() ? to_string(device.default_page()) : unknown_page;
    report.note = offline.value_or(fault_);
    report.machine_name = knowledge_.plate ? knowledge_.plate->name : "";
    report.takes_name = knowledge_.plate && knowledge_.plate->takes_name;
    if (report.note.empty() && knowledge_.origin != AxisPoint{}) {
        const Rect reach = device.reach_on(device.default_page());
        report.note = fmt::format("its origin is set at X{} Y{}, which leaves {}x{} mm",
                                  decimal(knowledge_.origin.x), decimal(knowledge_.origin.y),
                                  decimal(reach.width()), decimal(reach.height()));
    }
    if (const std::shared_ptr<QueuedJob> job = at_desk()) {
        const Part part = job->part();
        report.state = to_string(part.state);
        report.note = part.reason;
        report.job = job->id();
    }
    if (offline) {
        report.state = "offline";
    }
}

void Machine::work() {
    bool is_first_turn = true;
    while (!connection_.runner().is_stopping()) {
        try {
            if (std::exchange(is_first_turn, false)) {
                connection_.lift_abandoned_pen();
                become_idle("");
            }
            connection_.adopt_settings();
            if (!run_next_order() && !run_next_job()) {
                idle();
            }
        } catch (const std::exception& fault) {
            log::warning("{}: {}", name(), fault.what());
            connection_.recover(fault);
            become_idle(fault.what());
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

bool Machine::run_next_order() {
    std::unique_lock lock(mutex_);
    if (orders_.empty()) {
        return false;
    }
    Order order = std::move(orders_.front());
    orders_.pop_front();
    const std::shared_ptr<QueuedJob> waiting = at_desk();
    lock.unlock();
    std::optional<std::string> failure;
    try {
        connection_.adopt_settings();
        order.work(connection_);
        rest_if_unneeded(nullptr);
        become_idle("");
    } catch (const std::exception& fault) {
        if (dynamic_cast<const Refusal*>(&fault) == nullptr) {
            connection_.recover(fault);
            become_idle(fault.what());
        }
        failure = fmt::format("{}: {}", name(), fault.what());
    }
    if (!connection_.knowledge().is_in_doubt) {
        for (const std::shared_ptr<QueuedJob>& job : queue_.unfinished()) {
            job->report_position(false);
        }
    } else if (waiting) {
        waiting->report_position(true);
    }
    order.fault.set_value(failure);
    return true;
}

bool Machine::run_next_job() {
    review_queue();
    const std::shared_ptr<QueuedJob> job = queue_.front();
    if (!job) {
        return false;
    }
    const QueuedJob::Snapshot snapshot = job->snapshot();
    const bool is_cancelled = snapshot.stop_request == StopRequest::cancel;
    if (!is_cancelled && !snapshot.is_ready) {
        return false;
    }
    if (!is_cancelled && !snapshot.has_started && !connection_.is_online()) {
        // Nothing announces that a port has been plugged in, so poll for it.
        job->report_waiting(waiting_reason(name(), offline_reason().value_or("")));
        connection_.runner().idle(connection_.runner().now() + 1s);
        return true;
    }
    if (const std::lock_guard lock(mutex_); orders_.empty()) {
        is_plotting_ = true;
    } else {
        return true;
    }

    const SleepInhibitor awake(fmt::format("{} is plotting job {}", name(), job->id()));
    std::optional<RunEnd> end;
    if (is_cancelled) {
        end = cancel_plot(connection_, desk_, *job);
    } else if (const auto request = queue_.take_up(*job, connection_.device())) {
        end = run_plot(connection_, desk_, *job, *request);
    }
    if (end && (end->kind == RunEnd::Kind::done || end->kind == RunEnd::Kind::cancelled)) {
        rest_if_unneeded(job.get());
    }
    // A client that hears of the end may give an order at once, so the machine is freed first.
    become_idle("");
    if (end) {
        job->report_end(*end, connection_.knowledge().is_in_doubt);
    }
    return true;
}

// While a job waits for paper, a pen or a refill, the machine's button is polled.
void Machine::idle() {
    ProtocolRunner& runner = connection_.runner();
    const std::shared_ptr<QueuedJob> job = queue_.front();
    const Time next_watch =
        queue_.on_bed() && connection_.check_while_paused() ? runner.now() + 1s : Time::max();
    if (!job || job->snapshot().state != JobState::paused || !job->snapshot().is_stop_planned) {
        return runner.idle(next_watch);
    }
    const std::uint64_t stop = job->snapshot().stop;
    const ButtonWatch::Result button = button_.poll(connection_, stop);
    if (button != ButtonWatch::Result::pressed) {
        return runner.idle(button == ButtonWatch::Result::no_button
                               ? next_watch
                               : runner.now() + ButtonWatch::interval);
    }
    try {
        job->answer(stop, desk_);
    } catch (const Error& error) {
        log::warning("{}: its button was pressed, but {}", name(), error.what());
    }
}

// `ending` is a job that is over, but has not yet been told so.
void Machine::rest_if_unneeded(const QueuedJob* ending) {
    if (!queue_.has_active_job_besides(ending)) {
        connection_.rest();
    }
}

void Machine::become_idle(std::string fault) {
    connection_.note_standstill();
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
