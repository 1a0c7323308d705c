#include "plotd/daemon/machine/connection.hpp"

#include <fmt/format.h>

#include "plotd/daemon/log/log.hpp"

namespace plotd {
namespace {

// A stored fact may contradict an option that has been edited since. The next connection reports
// the conflict.
std::shared_ptr<const MachineDevice> with_memory(const MachineDevice& device,
                                                 MachineMemory memory) {
    try {
        return device.with(memory);
    } catch (const Error&) {
        memory.facts.clear();
        return device.with(memory);
    }
}

}  // namespace

MachineConnection::MachineConnection(MachineSetup setup, const MakeLink& make_link, Roster& roster,
                                     std::function<void(const MachineKnowledge&)> publish)
    : setup_(std::move(setup)),
      runner_(setup_.device->link(), make_link),
      roster_(roster),
      publish_(std::move(publish)) {
    try {
        stored_ = read_machine_state(setup_.state_file, setup_.uri.driver);
        state_ = stored_.value_or(state_);
        note_adapter();
        if (stored_ != state_ || !was_machine_at(setup_.state_file, setup_.uri)) {
            write_machine_state(setup_.state_file, setup_.uri, state_);
            stored_ = state_;
        }
    } catch (const Error& error) {
        log::warning("{}: {}", setup_.name, error.what());
        state_.doubt = stored_ ? state_.doubt : "its stored state cannot be read";
    }
    update_knowledge();
}

void MachineConnection::update_knowledge() {
    knowledge_.device = with_memory(*setup_.device, state_.memory);
    knowledge_.origin = state_.memory.origin;
    knowledge_.is_in_doubt = !state_.doubt.empty();
    knowledge_.plate = state_.identity.plate;
    roster_.update(setup_.name, setup_.uri, state_.identity);
}

void MachineConnection::store() {
    update_knowledge();
    publish_(knowledge_);
    if (stored_ != state_) {
        write_machine_state(setup_.state_file, setup_.uri, state_);
        stored_ = state_;
    }
}

AxisPoint MachineConnection::on_axes(PagePoint place) const {
    const Point point = device().placement(page_).to_axes * Point{place.x, place.y};
    return {point.x, point.y};
}

void MachineConnection::note_carriage(std::optional<PagePoint> place) {
    knowledge_.carriage.reset();
    if (controller_ && has_page_) {
        knowledge_.carriage = on_axes(place ? *place : controller_->position());
    }
    const std::lock_guard lock(offer_mutex_);
    knowledge_.pen_speed = is_speed_offered_ ? std::nullopt : holder_.speed;
    knowledge_.pen_height = is_height_offered_ ? std::nullopt : holder_.height;
    publish_(knowledge_);
}

// Opening a port can restart what is on it, so the USB identity is checked first.
void MachineConnection::open(Remedy answer) {
    if (runner_.is_open()) {
        return;
    }
    port_ = roster_.port_of(setup_.name);
    check_identity(roster_.inspect_port(port_), answer);
    try {
        runner_.open(port_);
    } catch (const OfflineError&) {
        knowledge_.is_unreachable = true;
        publish_(knowledge_);
        throw;
    }
    opened_ = roster_.inspect_port(port_);
    is_newly_opened_ = true;
    knowledge_.is_unreachable = false;
    publish_(knowledge_);
}

bool MachineConnection::is_online() {
    if (!is_present()) {
        return false;
    }
    try {
        open();
    } catch (const Error& error) {
        return dynamic_cast<const OfflineError*>(&error) == nullptr && is_present();
    }
    return true;
}

void MachineConnection::connect(Remedy answer) {
    if (controller_) {
        return;
    }
    open(answer);
    std::unique_ptr<Controller> controller =
        setup_.device->make_controller(runner_.io(), state_.memory);
    runner_.io().begin_greeting();
    recognise(
        runner_.run([&] { return controller->greet(std::exchange(is_newly_opened_, false)); }),
        answer);
    const Options anchors = device().placement(device().default_page()).anchors;
    runner_.run([&] { return controller->connect(); });
    runner_.io().end_greeting();
    const Controller::Position position = controller->position_at_connect();
    if (position == Controller::Position::lost ||
        (position != Controller::Position::known && state_.memory.is_away)) {
        state_.doubt = position_may_be_lost;
    } else if (position == Controller::Position::height_lost && state_.doubt.empty()) {
        state_.doubt =
            fmt::format("{}, as it has restarted with its pen lifted", position_may_be_lost);
    }
    is_count_unchecked_ = state_.memory.is_away && position != Controller::Position::known;
    is_height_unchecked_ |= position == Controller::Position::height_lost;
    knowledge_.has_answered = true;
    store();
    if (has_own_origin() && anchors != device().placement(device().default_page()).anchors) {
        doubt_position("the machine's own zero has changed since its origin was set");
    }
    controller_ = std::move(controller);
    has_page_ = false;
}

void MachineConnection::disconnect() {
    controller_.reset();
    runner_.close();
}

void MachineConnection::lay_page() {
    has_page_ = false;
    runner_.run([&] { return controller_->begin(page_); });
    has_page_ = true;
    if (std::exchange(is_count_unchecked_, false) && is_count_impossible()) {
        state_.memory.is_count_invalid = true;
    }
    store();
}

// A machine may have been reset or unplugged while it was idle. So a failure is retried once, on a
// new connection.
void MachineConnection::begin(std::optional<Size> page) {
    const auto attempt = [&] {
        connect();
        page_ = page.value_or(device().default_page());
        lay_page();
        if (has_own_origin() && !bed().grown(0.001).contains(home_place())) {
            doubt_position("the origin that was set lies outside the bed as it is configured now");
        }
    };
    if (controller_) {
        try {
            return attempt();
        } catch (const Error& error) {
            if (runner_.is_stopping() || (runner_.is_interrupted && runner_.is_interrupted())) {
                throw;
            }
            log::info("{}: connecting again, as {}", setup_.name, error.what());
            disconnect();
        }
    }
    attempt();
}

void MachineConnection::leave_origin() {
    state_.memory.is_away = true;
    note_pen_may_be_down();
}

void MachineConnection::note_pen_may_be_down() {
    state_.may_pen_be_down = setup_.device->connects_harmlessly();
    if (stored_ != state_) {
        store();
    }
}

void MachineConnection::note_standstill() noexcept try {
    if (controller_ && !was_pen_lowered_ && std::exchange(state_.may_pen_be_down, false)) {
        store();
    }
} catch (const std::exception& fault) {
    log::warning("{}: {}", setup_.name, fault.what());
}

// A pen on a Z axis is left alone while its height is in doubt.
void MachineConnection::lift_abandoned_pen() {
    if (!state_.may_pen_be_down || !setup_.device->connects_harmlessly() || !is_present()) {
        return;
    }
    begin(std::nullopt);
    if (state_.doubt.empty() || device().motion(page_).value().z_travel == 0) {
        travel({});
    }
}

bool MachineConnection::check_while_paused() {
    return controller_ && runner_.run([&] { return controller_->check_while_paused(); });
}

void MachineConnection::doubt_position(std::string cause) {
    state_.doubt = std::move(cause);
    store();
}

void MachineConnection::confirm_position() {
    if (state_.memory.is_count_invalid) {
        require_position();
    }
    runner_.run([&] { return controller_->confirm_position(); });
    is_height_unchecked_ = false;
    state_.doubt.clear();
    store();
}

void MachineConnection::require_position() {
    if (state_.doubt.empty()) {
        return;
    }
    PositionDoubt doubt{.machine = setup_.name,
                        .cause = state_.doubt,
                        .has_switches = device().has_switches(),
                        .has_z_pen = device().has_unhomed_z_pen(page_),
                        .has_own_origin = has_own_origin()};
    if (state_.memory.is_count_invalid) {
        doubt.count = PositionDoubt::Count::is_void;
    } else if (!is_counted_at_origin()) {
        const AxisPoint at = on_axes(controller_->position());
        doubt.count = PositionDoubt::Count::elsewhere;
        doubt.counted = {at.x - state_.memory.origin.x, at.y - state_.memory.origin.y};
    } else if (controller_->position_at_connect() == Controller::Position::read_zero) {
        doubt.count = PositionDoubt::Count::at_origin;
    }
    throw Refusal(position_stop(doubt));
}

// A restarted board counts from 0, which can be right only if 0 is the origin. A board that reports
// a lost position may still count right, unless its count lies off the bed.
bool MachineConnection::is_count_impossible() const {
    if (controller_->position_at_connect() != Controller::Position::lost) {
        return !is_counted_at_origin();
    }
    return !bed().grown(0.05).contains(controller_->position());
}

void MachineConnection::recover(const std::exception& fault) noexcept {
    const bool was_connected = std::exchange(controller_, nullptr) != nullptr;
    if (was_connected && dynamic_cast<const LinkError*>(&fault) == nullptr) {
        try {
            begin(page_);
            if (state_.doubt.empty()) {
                travel({});
            }
            return;
        } catch (const std::exception& error) {
            log::warning("{}: {}", setup_.name, error.what());
        }
    }
    disconnect();
    try {
        store();  // what the controller has noted as it failed, such as a void count
    } catch (const std::exception& error) {
        log::warning("{}: {}", setup_.name, error.what());
    }
}

void MachineConnection::take_pen(const Pen& pen) {
    holder_ = pen;
    run_for_job([&] { return controller_->take_pen(pen); });
}

void MachineConnection::send_own_lines(Controller::Moment moment, std::uint32_t pen) {
    if (setup_.device->has_own_lines(moment)) {
        leave_origin();
        run_for_job([&] { return controller_->send_own_lines(moment, pen); });
    }
}

void MachineConnection::await_operator(const Pen& next, bool is_change) {
    holder_ = next;
    if (is_change) {
        run_for_job([&] { return controller_->put_pen_away(); });
    }
    if (const std::optional<PagePoint> place = device().plotter(page_).value().park) {
        leave_origin();
        StepQueue queue = StepQueue::travel_to(*place);
        run_for_job([&] { return controller_->draw(queue); });
    }
    if (is_change) {
        send_own_lines(Controller::Moment::change, next.number);
    }
}

bool MachineConnection::take_button_press() {
    connect();
    return runner_.run([&] { return controller_->take_button_press(); });
}

void MachineConnection::dip(PagePoint place) {
    leave_origin();
    StepQueue queue = StepQueue::travel_to(place);
    queue.add({Action::draw, place, 0});
    run_for_job([&] { return controller_->draw(queue); });
}

// The owner's lines may move the carriage, as to bring the sheet forward. It then stays there.
void MachineConnection::end_sheet(std::uint32_t pen) {
    holder_ = {};
    leave_origin();
    run_for_job([&] { return controller_->park(); });
    const PagePoint origin = controller_->position();
    send_own_lines(Controller::Moment::end, pen);
    if (distance(origin, controller_->position()) < 0.05) {
        note_at_origin(state_.memory.origin);
    }
}

void MachineConnection::offer_settings(std::shared_ptr<const MachineDevice> device,
                                       bool sets_height, bool sets_speed) {
    const std::lock_guard lock(offer_mutex_);
    offered_ = std::move(device);
    is_height_offered_ |= sets_height;
    is_speed_offered_ |= sets_speed;
    has_new_settings_ = true;
}

bool MachineConnection::adopt_settings() {
    const std::lock_guard lock(offer_mutex_);
    if (!offered_) {
        return false;
    }
    setup_.device = std::exchange(offered_, nullptr);
    if (std::exchange(is_height_offered_, false)) {
        holder_.height.reset();
    }
    if (std::exchange(is_speed_offered_, false)) {
        holder_.speed.reset();
    }
    if (controller_) {
        setup_.device->retune(*controller_);
    }
    knowledge_.device = with_memory(*setup_.device, state_.memory);
    has_new_settings_ = false;
    publish_(knowledge_);
    return true;
}

// The port stays open, as opening it again may restart the board.
void MachineConnection::reconfigure(std::shared_ptr<const MachineDevice> device) {
    leave_pen_up();
    controller_.reset();
    setup_.device = std::move(device);
    store();
}

// The work that came before has succeeded, so a fault here is left for the next connection to find.
void MachineConnection::rest() noexcept {
    if (!controller_ || state_.memory.is_away) {
        return;
    }
    try {
        run_for_job([&] { return controller_->rest(); });
    } catch (const std::exception& fault) {
        log::warning("{}: its motors may still be on, as {}", setup_.name, fault.what());
        disconnect();
    }
}

// The carriage is known to stand at this origin.
void MachineConnection::note_at_origin(AxisPoint origin) {
    state_.memory.origin = origin;
    state_.memory.is_away = false;
    state_.memory.is_count_invalid = false;
    state_.doubt.clear();
    store();
}

void MachineConnection::leave_pen_up() {
    if (was_pen_lowered_ && controller_) {
        StepQueue nothing = StepQueue::closed();
        run_for_job([&] { return controller_->draw(nothing); });
        was_pen_lowered_ = false;
        note_standstill();
        store();
    }
}

void MachineConnection::travel(const std::vector<PagePoint>& points) {
    StepQueue queue = StepQueue::closed();
    for (const PagePoint point : points) {
        queue.add({Action::move, point, 0});
        leave_origin();
    }
    runner_.run([&] { return controller_->draw(queue); });
    was_pen_lowered_ = false;
    store();
}

}  // namespace plotd
