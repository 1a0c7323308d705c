#include "plotd/drivers/ebb/controller.hpp"

#include "plotd/drivers/ebb/board.hpp"
#include "plotd/drivers/ebb/feed.hpp"
#include "plotd/drivers/ebb/supply.hpp"

namespace plotd::ebb {
namespace {

using namespace std::chrono_literals;

// One order runs and one waits, so a third is accepted only when the first is done.
constexpr std::size_t orders_held = 2;

constexpr Duration board_poll_interval = 100ms;

// A command is answered only when the pen's swing before it is over.
Duration reply_timeout_of(const Settings& settings) {
    const Lift& lift = settings.lift;
    const double usual_swing = 0.5;
    const double swing = std::max(lift.seconds_from_anywhere(PenHeight::up),
                                  lift.seconds_from_anywhere(PenHeight::down));
    return duration_of(settings.link.timeout + std::max(lift.extra_seconds, swing - usual_swing));
}

class Ebb final : public Controller {
    using Verdict = SupplyWatch::Verdict;

public:
    Ebb(Settings settings, ProtocolIo& io, MachineMemory& memory)
        : settings_(std::move(settings)),
          io_(io),
          memory_(memory),
          board_(io, reply_timeout_of(settings_)) {}

    Task<Nameplate> greet(bool /*is_newly_opened*/) override {
        co_await board_.connect();
        const std::optional<std::string> name = co_await board_.read_name();
        co_return Nameplate{name.value_or(""), name.has_value()};
    }

    Task<bool> take_name(std::string name) override {
        co_await board_.command("ST," + name);
        const std::optional<std::string> stored = co_await board_.read_name();
        co_return stored == name;
    }

    Task<> connect() override {
        steps_ = co_await board_.read_steps();
        position_ = Position::read_zero;
        if (!is_at_zero()) {
            const bool is_trusted = co_await can_trust_count();
            position_ = is_trusted ? Position::known : Position::lost;
            if (!is_trusted) {
                co_await give_up_position();
            }
        }
    }

    Position position_at_connect() const override { return position_; }

    Task<> begin(Size page) override {
        page_ = page;
        settings_.origin = memory_.origin;
        co_await check_step_count();
        const Verdict supply = co_await await_steady_supply();
        // At the origin the motors may be off anyway, so a dip there has cost nothing.
        if (!is_at_zero()) {
            co_await check_supply(supply);
        } else if (supply == Verdict::failed) {
            throw supply_.failure(settings_.least_supply);
        }
    }

    PagePoint position() const override { return Sheet(settings_, page_).to_page(steps_); }

    Task<> take_pen(Pen pen) override {
        pen_ = std::move(pen);
        use_pen_height();
        co_return;
    }

    Task<bool> take_button_press() override { return board_.take_button_press(); }

    Task<bool> check_while_paused() override {
        if (is_at_zero() || settings_.least_supply == 0 || board_.remembers_dips()) {
            co_return false;
        }
        const Verdict supply = co_await await_steady_supply();
        co_await check_supply(supply);
        co_return true;
    }

    void retune(Settings settings) {
        settings.origin = settings_.origin;
        settings_ = std::move(settings);
        board_.set_timeout(reply_timeout_of(settings_));
        usual_down_ = settings_.lift.down;
        is_set_up_ = false;
        use_pen_height();
    }

    Task<> draw(StepQueue& queue) override {
        co_await check_step_count();
        co_await set_up(PenHeight::up);
        // EM switches the motors on, but also zeroes the step count, so it is safe only at the
        // origin. Anywhere else the motors are on already.
        if (is_at_zero() && queue.peek() != nullptr) {
            co_await set_origin();
        }
        co_await board_.take_button_press();  // forgets earlier presses
        Feed feed(settings_, page_, pen_, queue, steps_);
        // The last finished order, then those on the board.
        std::deque<Order> held{{"", queue.proven(), steps_}};
        Time next_poll = io_.now();
        Time next_supply_check = io_.now();
        while (!feed.is_done()) {
            const std::vector<Order> orders = feed.next();
            if (orders.empty()) {
                co_await io_.change(next_poll);
            } else {
                co_await send(orders);
            }
            held.insert(held.end(), orders.begin(), orders.end());
            while (held.size() > orders_held + 1) {
                held.pop_front();
            }
            // The board counts steps without a supply too, so only this check proves them.
            if (io_.now() >= next_supply_check) {
                next_supply_check = io_.now() + supply_interval;
                const Verdict supply = co_await judge_supply();
                co_await check_supply(supply);
                if (supply == Verdict::sound) {
                    queue.prove(held.front().mark);
                }
            }
            if (io_.now() >= next_poll) {
                next_poll = io_.now() + board_poll_interval;
                co_await poll_board(queue, held);
            }
        }
        steps_ = held.back().steps;
        co_await board_.await_standstill();
        const Verdict supply = co_await await_steady_supply();
        co_await check_supply(supply);
        co_await check_step_count();
        queue.prove(held.back().mark);
    }

    Task<> park() override {
        StepQueue queue = StepQueue::travel_to(Sheet(settings_, page_).to_page({0, 0}));
        co_await draw(queue);
    }

    // EM zeroes the count, which changes nothing at the origin.
    Task<> rest() override {
        if (is_at_zero() && !are_motors_released_) {
            co_await release_motors();
        }
    }

    // At the origin the count stays right for as long as no one pushes the carriage.
    Task<> switch_motors_off() override {
        memory_.is_away = true;
        return is_at_zero() ? release_motors() : give_up_position();
    }

    Task<> lower_pen(Pen pen) override {
        co_await take_pen(pen);
        const Lift& lift = settings_.lift;
        co_await set_up(PenHeight::down);
        co_await board_.command(
            lift.command(PenHeight::down, lift.seconds_from_anywhere(PenHeight::down)));
        co_await board_.await_standstill();
    }

    Task<> set_origin() override {
        co_await board_.command("EM,1,1");
        steps_ = {};
        are_motors_released_ = false;
    }

private:
    void use_pen_height() {
        const double down = pen_.height.value_or(usual_down_);
        is_set_up_ &= std::exchange(settings_.lift.down, down) == down;
    }

    Task<> send(const std::vector<Order>& orders) {
        std::vector<std::string> texts;
        for (const Order& order : orders) {
            if (!order.set_up.empty()) {
                texts.push_back(order.set_up);
            }
            texts.push_back(order.text);
        }
        return board_.commands(std::move(texts));
    }

    bool is_at_zero() const { return steps_ == MachinePoint{}; }

    // The step count can be trusted only if the motors had power for each step, and are set to 1/16
    // steps. Old firmware cannot report the step size, so there the count must come from our own
    // moves.
    Task<bool> can_trust_count() {
        const Verdict supply = co_await await_steady_supply();
        const std::optional<bool> holds_steps = co_await board_.holds_sixteenth_steps();
        co_return holds_steps.value_or(memory_.is_away) && supply == Verdict::sound;
    }

    // A board that restarts loses these settings and zeroes its count. At the origin the count
    // cannot show a restart, so there the settings are sent every time.
    Task<> set_up(PenHeight height) {
        if (is_set_up_ && !is_at_zero()) {
            co_return;
        }
        co_await board_.watch_for_dips(deepest_harmless_dip(settings_.least_supply));
        if (is_at_zero()) {
            co_await judge_supply();  // forgets dips from before the motors were needed
        }
        const std::vector<std::string> commands = settings_.lift.set_up_commands();
        for (const std::string& text : commands) {
            co_await board_.command(text);
        }
        // SC,1 switches the servo's output on, and repeats the last SP. So we send an SP of our own
        // first.
        co_await board_.command(settings_.lift.command(height, 0));
        co_await board_.await_standstill();
        co_await board_.command("SC,1,2");
        is_set_up_ = true;
    }

    Task<> release_motors() {
        co_await board_.command("EM,0,0");
        co_await board_.await_standstill();
        steps_ = {};
        are_motors_released_ = true;
    }

    // A count of zero away from the origin tells every later connection that the position is lost.
    // The operator can then push the carriage home, too.
    Task<> give_up_position() {
        memory_.is_away = true;
        memory_.is_count_invalid = true;
        co_await release_motors();
    }

    Task<Verdict> judge_supply() {
        Board::Supply supply;
        if (settings_.least_supply > 0) {
            supply = co_await board_.read_supply();
        }
        co_return supply_.judge(supply, settings_.least_supply);
    }

    // For a machine that stands. Waits until a sag has passed, or has lasted too long.
    Task<Verdict> await_steady_supply() {
        Verdict supply = co_await judge_supply();
        while (supply == Verdict::sagging) {
            co_await io_.sleep(supply_interval);
            supply = co_await judge_supply();
        }
        co_return supply;
    }

    // If the motors may have lost steps, this lifts the pen, gives the position up and throws.
    Task<> check_supply(Verdict supply) {
        if (supply == Verdict::sound || supply == Verdict::sagging) {
            co_return;
        }
        co_await abandon_plot();
        throw supply_.failure(settings_.least_supply);
    }

    Task<> abandon_plot() {
        const Lift& lift = settings_.lift;
        co_await board_.command(lift.set_up_command(false));
        co_await board_.command(lift.command(PenHeight::up, lift.seconds_to(PenHeight::up)));
        co_await board_.await_standstill();  // before firmware 2.8, EM does not wait its turn
        co_await give_up_position();
    }

    static Error miscount() { return Error{"the board was reset, and its step count with it."}; }

    Task<> check_step_count() {
        const MachinePoint steps = co_await board_.read_steps();
        if (steps != steps_) {
            throw miscount();
        }
    }

    // Interrupts the queue if the button was pressed. Throws if the step count lies outside the
    // orders that the board holds: moves are relative, so a board that has restarted would draw on
    // in the wrong place.
    Task<> poll_board(StepQueue& queue, const std::deque<Order>& held) {
        const bool was_pressed = co_await board_.take_button_press();
        if (was_pressed) {
            queue.interrupt();
        }
        const MachinePoint steps = co_await board_.read_steps();
        const auto as_point = [](MachinePoint p) {
            return PagePoint{static_cast<double>(p.x), static_cast<double>(p.y)};
        };
        Rect possible = Rect::none();
        for (const Order& order : held) {
            possible.include(as_point(order.steps));
        }
        if (!possible.contains(as_point(steps))) {
            co_await abandon_plot();  // moves since the restart make a count that looks sound
            throw miscount();
        }
    }

    Settings settings_;
    ProtocolIo& io_;
    MachineMemory& memory_;
    Board board_;
    SupplyWatch supply_;
    Size page_;
    MachinePoint steps_;
    Position position_ = Position::read_zero;
    bool is_set_up_ = false;
    bool are_motors_released_ = false;
    Pen pen_;
    double usual_down_ = settings_.lift.down;
};

}  // namespace

std::unique_ptr<Controller> make_controller(const Settings& settings, ProtocolIo& io,
                                            MachineMemory& memory) {
    return std::make_unique<Ebb>(settings, io, memory);
}

void retune_controller(Controller& controller, const Settings& settings) {
    dynamic_cast<Ebb&>(controller).retune(settings);
}

}  // namespace plotd::ebb
