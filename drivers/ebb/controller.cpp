#include "plotd/drivers/ebb/controller.hpp"

#include <fmt/core.h>

#include "plotd/drivers/ebb/feed.hpp"
#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd::ebb {
namespace {

using namespace std::chrono_literals;

// One order runs and one waits, so a third is accepted only when the first is done.
constexpr std::size_t orders_held = 2;

std::int64_t servo_pulse(double per_cent) {
    return nearest_whole(std::lerp(9855, 27831, per_cent / 100));
}

MachinePoint parse_steps(const std::string& reply) {
    const std::vector<std::string_view> parts = split(reply, ',');
    if (parts.size() != 2) {
        throw Error("the board's step count " + quote(reply) + " makes no sense.");
    }
    const auto count = [](std::string_view text) {
        return nearest_whole(std::clamp(parse_number(text), -1e10, 1e10));
    };
    return {count(parts[0]), count(parts[1])};
}

class Ebb final : public Controller {
public:
    Ebb(Settings settings, ProtocolIo& io, const MachineMemory& memory)
        : settings_(std::move(settings)),
          io_(io),
          memory_(memory),
          patience_(duration_of(settings_.link.timeout)) {}

    Task<> connect(bool /*is_newly_opened*/) override {
        co_await await_version();
        co_await await_standstill();
        steps_ = co_await read_steps();
        was_at_zero_ = steps_ == MachinePoint{};
    }

    Position position_at_connect() const override {
        return was_at_zero_ ? Position::at_zero : Position::known;
    }

    Task<> begin(Size page) override {
        page_ = page;
        settings_.origin = memory_.origin;
        co_await expect_steps();
        co_await command(fmt::format("SC,4,{}", servo_pulse(settings_.up)));
        co_await command(fmt::format("SC,5,{}", servo_pulse(settings_.down)));
    }

    PagePoint position() const override { return Sheet(settings_, page_).to_page(steps_); }

    Task<> take_pen(Pen pen) override {
        pen_ = std::move(pen);
        co_return;
    }

    Task<> draw(StepQueue& queue) override {
        co_await expect_steps();
        // EM zeroes the count, so it is safe only there. Anywhere else the motors are on already.
        if (steps_ == MachinePoint{} && queue.peek() != nullptr) {
            co_await set_origin();
        }
        co_await query("QB");  // forgets earlier presses
        Feed feed(settings_, page_, pen_, queue, steps_);
        std::deque<Order> held{
            {"", queue.proven(), steps_}};  // and before them the last that is done
        Time next_look = io_.now();
        while (!feed.is_done()) {
            const std::optional<Order> order = feed.next();
            if (order) {
                co_await command(order->text);
                held.push_back(*order);
            } else {
                co_await io_.change(next_look);
            }
            if (held.size() > orders_held + 1) {
                held.pop_front();
                queue.prove(held.front().mark);
            }
            if (io_.now() >= next_look) {
                next_look = io_.now() + 100ms;
                co_await look(queue, held);
            }
        }
        steps_ = held.back().steps;
        co_await await_standstill();
        co_await expect_steps();
        queue.prove(held.back().mark);
    }

    Task<> park() override {
        StepQueue queue = StepQueue::travel_to(Sheet(settings_, page_).to_page({0, 0}));
        co_await draw(queue);
    }

    Task<> lower_pen() override {
        co_await command(pen_command(settings_, true));
        co_await await_standstill();
    }

    Task<> set_origin() override {
        co_await command("EM,1,1");
        steps_ = {};
    }

private:
    // An earlier host's replies may come first, and half a command of its own may spoil the first
    // try.
    Task<> await_version() {
        for (int attempt = 0; attempt < 2; ++attempt) {
            io_.send("V\r");
            const Time deadline = io_.now() + patience_ / 2;
            while (io_.now() < deadline) {
                const std::optional<std::string> line = co_await io_.line_by(deadline);
                if (line && line->starts_with("V,EBB")) {
                    throw Error(
                        "another program left the board in its new reply mode. Plug it in again.");
                }
                if (line && line->starts_with("EBB")) {
                    co_return;
                }
            }
        }
        throw io_.silence();
    }

    Task<std::string> answer_to(std::string_view text) {
        const std::string line = co_await io_.line(patience_);
        if (line.starts_with('!')) {
            throw Error(fmt::format("the board refused `{}`: {}.", text, quote(line)));
        }
        co_return line;
    }

    Task<> await_ok(std::string_view text) {
        const std::string line = co_await answer_to(text);
        if (line != "OK") {
            throw Error(fmt::format("the board answered `{}` with {}.", text, quote(line)));
        }
    }

    Task<> command(std::string text) {
        io_.send(text + '\r');
        co_await await_ok(text);
    }

    Task<std::string> query(std::string text) {
        io_.send(text + '\r');
        const std::string answer = co_await answer_to(text);
        co_await await_ok(text);
        co_return answer;
    }

    Task<MachinePoint> read_steps() {
        const std::string reply = co_await query("QS");
        co_return parse_steps(reply);
    }

    static Error miscount() { return Error{"the board was reset, and its step count with it."}; }

    Task<> expect_steps() {
        const MachinePoint steps = co_await read_steps();
        if (steps != steps_) {
            throw miscount();
        }
    }

    // QM has no OK.
    Task<> await_standstill() {
        const Time deadline = io_.now() + 10 * patience_;
        while (io_.now() < deadline) {
            io_.send("QM\r");
            const std::string motion = co_await answer_to("QM");
            if (motion == "QM,0,0,0,0") {
                co_return;
            }
            co_await io_.sleep(5ms);
        }
        throw Error("the board does not come to a stand.");
    }

    // Its moves are relative, so a board that has restarted would draw on in the wrong place.
    Task<> look(StepQueue& queue, const std::deque<Order>& held) {
        const std::string button = co_await query("QB");
        if (button == "1") {
            queue.interrupt();
        }
        const MachinePoint steps = co_await read_steps();
        const auto as_point = [](MachinePoint p) {
            return PagePoint{static_cast<double>(p.x), static_cast<double>(p.y)};
        };
        Rect possible = Rect::none();
        for (const Order& order : held) {
            possible.include(as_point(order.steps));
        }
        if (!possible.contains(as_point(steps))) {
            throw miscount();
        }
    }

    Settings settings_;
    ProtocolIo& io_;
    const MachineMemory& memory_;
    Duration patience_;
    Size page_;
    MachinePoint steps_;
    bool was_at_zero_ = true;
    Pen pen_;
};

}  // namespace

std::unique_ptr<Controller> make_controller(const Settings& settings, ProtocolIo& io,
                                            MachineMemory& memory) {
    return std::make_unique<Ebb>(settings, io, memory);
}

}  // namespace plotd::ebb
