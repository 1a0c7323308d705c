#include "plotd/drivers/gcode/marlin.hpp"

#include <fmt/core.h>

#include "plotd/drivers/gcode/controller.hpp"
#include "plotd/drivers/gcode/feed.hpp"
#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd::gcode {
namespace {

using namespace std::chrono_literals;

// Its queue cannot be thrown away without losing the position. So moves are cut this short, and a
// full planner is drawn within a second.
constexpr double longest_move_seconds = 0.05;

// It merges moves of under six steps, which are 0.075 mm on the usual belt.
constexpr double least_block = 0.15;

// It does not tell the size of its planner. Assuming too small a one would skip ink on resuming.
constexpr std::size_t largest_planner = 64;

constexpr int most_resends = 10;

std::string framed(std::uint64_t number, std::string_view command) {
    const std::string line = fmt::format("N{} {}", number, command);
    unsigned checksum = 0;
    for (const char c : line) {
        checksum ^= static_cast<unsigned char>(c);
    }
    return fmt::format("{}*{}\n", line, checksum);
}

bool is_ok(std::string_view line) {
    return line == "ok" || line.starts_with("ok ");
}

// From "X:10.00 Y:20.00 Z:5.00 …".
std::optional<Vector3> read_position(std::string_view line) try {
    const std::vector<std::string_view> words = split(line, ' ');
    if (words.size() < 3 || !words[0].starts_with("X:") || !words[1].starts_with("Y:")) {
        return std::nullopt;
    }
    const auto axis = [&](std::size_t i) {
        return std::clamp(parse_number(words[i].substr(words[i].find(':') + 1)), -1e7, 1e7);
    };
    return Vector3{axis(0), axis(1), axis(2)};
} catch (const Error&) {
    return std::nullopt;
}

class Marlin final : public GcodeController {
public:
    using GcodeController::GcodeController;

    // Answers to an earlier host may still be coming, so an `ok` counts only once all is quiet.
    Task<> connect(bool is_newly_opened) override {
        co_await io_.sleep(duration_of(is_newly_opened ? settings_.boot_wait : 0));
        const Time deadline = io_.now() + patience_;
        int clean_answers = 0;
        while (clean_answers < 2) {
            if (io_.now() > deadline && clean_answers == 0) {
                throw io_.silence();
            }
            io_.take_bytes();
            io_.send(framed(0, "M110 N0"));
            const bool is_clean = co_await await_lone_ok(deadline + patience_);
            clean_answers = is_clean ? clean_answers + 1 : 0;
        }
        co_await command("M400", patience_);
        if (settings_.lift == PenLift::z && (memory_.pen_z || memory_.is_away)) {
            const Vector3 at = co_await ask_position();
            is_height_lost_ = memory_.is_away ? at == Vector3{} : has_lost_height(at.z);
        }
    }

    // Opening the port reboots most boards, and nothing that it says tells whether it did.
    Position position_at_connect() const override {
        return is_height_lost_ ? Position::height_lost : Position::at_zero;
    }

    Task<> begin(Size page) override {
        lay_page(page);
        co_await command("G21", patience_);
    }

    PagePoint position() const override { return sheet_->to_page(position_); }

    Task<> draw(StepQueue& queue) override { return stream(queue, false); }

    Task<bool> seek_origin() override {
        if (!settings_.has_switches) {
            co_return false;
        }
        co_await put_pen(false);
        co_await command("G28 X Y", 180s);
        position_ = {};
        co_return true;
    }

    Task<> set_origin() override {
        co_await command("G92 X0 Y0", patience_);
        position_ = {};
    }

    Task<> confirm_position() override {
        const Vector3 at = co_await ask_position();
        position_ = {nearest_whole(at.x * 1000), nearest_whole(at.y * 1000)};
    }

private:
    Task<Vector3> ask_position() {
        reported_position_.reset();
        co_await command("M114", patience_);
        if (!reported_position_) {
            throw Error("the machine does not say where it is, when asked with M114.");
        }
        co_return *reported_position_;
    }

    Task<bool> await_lone_ok(Time give_up) {
        int oks = 0;
        bool has_complained = false;
        while (io_.now() < give_up) {
            const Duration wait = std::min<Duration>(patience_, oks == 0 ? 2000ms : 150ms);
            const std::optional<std::string> line = co_await io_.line_by(io_.now() + wait);
            if (!line) {
                break;
            }
            oks += is_ok(*line) ? 1 : 0;
            has_complained |= line->starts_with("Error:") || line->starts_with("Resend:");
        }
        co_return oks == 1 && !has_complained;
    }

    Task<> command(std::string text, Duration wait) {
        const std::string line = framed(++line_number_, text);
        for (int attempt = 0; attempt <= most_resends; ++attempt) {
            io_.send(line);
            const bool is_accepted = co_await await_answer(text, wait);
            if (is_accepted) {
                co_return;
            }
        }
        throw Error("the machine keeps getting garbled lines. Check the cable and the baud rate.");
    }

    // False if the line is to be sent again. Only `busy` shows that the command is being worked on.
    Task<bool> await_answer(std::string_view text, Duration wait) {
        bool is_accepted = true;
        Time deadline = io_.now() + wait;
        while (io_.now() < deadline) {
            const std::string line = co_await io_.line(deadline - io_.now());
            if (is_ok(line)) {
                co_return is_accepted;
            }
            const bool is_resend = line.starts_with("Resend:");
            if (line == "start" ||
                (is_resend && trim(line.substr(7)) != std::to_string(line_number_))) {
                throw Error("the machine was reset.");
            }
            // A build that wants homing first drops the move, and still answers `ok`.
            if (line.starts_with("echo:Home ") && line.ends_with(" First")) {
                throw Error(fmt::format(
                    "the machine will not move until it is homed: {}. Run `plotctl home`. If it "
                    "asks for Z, first home that with the machine's own controls.",
                    quote(line)));
            }
            const bool is_framing = line.find("Last Line") != std::string::npos;
            if ((line.starts_with("Error:") && !is_framing) ||
                line.find("Unknown command") != std::string::npos) {
                throw Error(fmt::format("the machine refused `{}`: {}.", text, quote(line)));
            }
            if (const std::optional<Vector3> position = read_position(line)) {
                reported_position_ = position;
            }
            is_accepted &= !is_resend;
            if (line.find("busy:") != std::string::npos) {
                deadline = io_.now() + wait;
            }
        }
        throw io_.silence();
    }

    Task<> stream(StepQueue& queue, bool ends_down) override {
        queue.start_at(position());
        const std::size_t planner = settings_.given_planner.value_or(largest_planner);
        Feed feed(settings_, *sheet_, page_, pen_, queue,
                  {planner + 1, least_block, longest_move_seconds, ends_down});
        while (!feed.is_done()) {
            if (feed.peek() == nullptr) {
                co_await io_.change(Time::max());
                continue;
            }
            const Line line = feed.take();
            co_await command(line.text, patience_ + duration_of(settings_.dwell));
            feed.accepted(line);
        }
        position_ = sheet_->to_units(queue.position());
        remember_pen(ends_down);
    }

    std::uint64_t line_number_ = 0;
    bool is_height_lost_ = false;
    MachinePoint position_;
    std::optional<Vector3> reported_position_;
};

}  // namespace

std::unique_ptr<Controller> make_marlin(const Settings& settings, ProtocolIo& io,
                                        MachineMemory& memory) {
    return std::make_unique<Marlin>(settings, io, memory);
}

}  // namespace plotd::gcode
