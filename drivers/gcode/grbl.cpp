#include "plotd/drivers/gcode/grbl.hpp"

#include <fmt/core.h>

#include "plotd/drivers/gcode/controller.hpp"
#include "plotd/drivers/gcode/feed.hpp"
#include "plotd/drivers/gcode/grbl_facts.hpp"
#include "plotd/drivers/gcode/grbl_replies.hpp"
#include "plotd/protocol/base/decimal.hpp"

namespace plotd::gcode {
namespace {

using namespace std::chrono_literals;

constexpr Duration poll_period = 210ms;  // it must not be asked more than five times a second

// Blocks that have left the queuener may still wait in the stepper's own queue of segments.
constexpr std::size_t stepper_segments = 6;

// More lines than this ahead of the queuener gain no speed, and are drawn twice after a crash.
constexpr std::size_t most_unanswered = 8;

class Grbl final : public GcodeController {
public:
    using GcodeController::GcodeController;

    Task<> connect(bool is_newly_opened) override {
        const bool has_booted =
            co_await await_banner(duration_of(is_newly_opened ? settings_.boot_wait : 0));
        if (!has_booted) {
            co_await stop_and_reset(false);
        }
        co_await io_.sleep(50ms);
        io_.take_bytes();
        co_await command("$$", patience_, true);
        co_await command("$I", patience_, false);
        status_ = {};
        for (int poll = 0; poll < 35 && !status_.offset(); ++poll) {
            co_await fresh_status();
        }
        adopt_settings();
    }

    Position position_at_connect() const override { return position_at_connect_; }

    Task<> begin(Size page) override {
        lay_page(page);
        co_await fresh_status();
        position_ = reported_position();
    }

    PagePoint position() const override { return position_; }

    Task<> draw(StepQueue& queue) override {
        co_await stream(queue, false);
        if (queue.is_interrupted()) {
            // The pen stays down in a hold, and only a reset empties the queuener.
            co_await stop_and_reset(true);
            position_ = reported_position();
            queue.prove_position(position_, position_tolerance());
            co_await put_pen(false);
        }
    }

    Task<bool> seek_origin() override {
        if (!has_homing()) {
            co_return false;
        }
        if (status_.state() != "Alarm") {  // in which it takes no G-code
            co_await put_pen(false);
        }
        co_await command("$H", 180s, true);
        memory_.origin_count.reset();
        co_return true;
    }

    Task<> set_origin() override {
        co_await confirm_position();
        memory_.origin_count = reported_units();
    }

    Task<> confirm_position() override {
        if (status_.state() == "Alarm") {
            co_await command("$X", patience_, true);
        }
    }

private:
    bool has_homing() const { return reported_.is_on(22); }
    double report_unit() const { return reported_.is_on(13) ? 25.4 : 1; }
    Vector3 work_offset() const { return status_.offset().value_or(Vector3{}) * report_unit(); }
    double position_tolerance() const { return step_ + 0.003; }
    PagePoint reported_position() const { return sheet_->to_page(reported_units()); }

    MachinePoint reported_units() const {
        const Vector3 micrometres = status_.work_position() * (report_unit() * 1000);
        return {nearest_whole(micrometres.x), nearest_whole(micrometres.y)};
    }

    void adopt_settings() {
        if (settings_.lift == PenLift::servo && reported_.is_on(32)) {
            throw Error("laser mode would drop the pen during travel. Set $32=0.");
        }
        if (settings_.lift == PenLift::z && reported_.is_on(20) &&
            counts_below_zero(settings_, reported_) &&
            std::max(settings_.up, settings_.down) + work_offset().z > 0) {
            throw Error(
                "the soft limits allow no Z above 0. Give the device `up` and `down` below it.");
        }
        Options facts = grbl_facts(reported_, work_offset());
        settings_ = with_grbl_facts(settings_, facts);
        memory_.facts = std::move(facts);
        const Vector3 steps = reported_.axes(100, {40, 40, 40});
        step_ = 1 / std::min(steps.x, steps.y);

        const Vector3 at = status_.machine_position();
        const bool is_zero = at.x == 0 && at.y == 0;
        position_at_connect_ = status_.state() == "Alarm" ? Position::lost
                               : is_zero                  ? Position::at_zero
                                                          : Position::known;
        // The board has restarted with the carriage at the operator's origin, and counts from
        // there.
        if (position_at_connect_ == Position::at_zero && !memory_.is_away && memory_.origin_count) {
            memory_.origin_count = reported_units();
        }
        if (position_at_connect_ == Position::at_zero && at.z == 0 &&
            has_lost_height(-work_offset().z)) {
            position_at_connect_ = Position::height_lost;
        }
    }

    Task<bool> await_banner(Duration wait) {
        const Time deadline = io_.now() + wait;
        while (true) {
            const std::optional<std::string> line = co_await io_.line_by(deadline);
            if (!line || is_grbl_banner(*line)) {
                co_return line.has_value();
            }
        }
    }

    void poll_if_due() {
        if (io_.now() >= next_poll_) {
            io_.send("?");
            next_poll_ = io_.now() + poll_period;
        }
    }

    // Throws for a line that means trouble. The hold keeps the lines already sent from running on.
    void check(const std::string& line, std::string_view about) {
        if (is_grbl_banner(line)) {
            throw Error("the machine was reset.");
        }
        if (const std::optional<std::string> complaint = grbl_complaint(line)) {
            io_.send("!");
            throw Error(line.starts_with("ALARM") || about.empty()
                            ? fmt::format("the machine stopped: {}.", *complaint)
                            : fmt::format("the machine refused `{}`: {}.", about, *complaint));
        }
    }

    // False if no report comes in time.
    Task<bool> await_status(Duration wait, bool is_strict) {
        const Time deadline = io_.now() + wait;
        while (const std::optional<std::string> stale = io_.take_line()) {
            if (is_strict) {
                check(*stale, "");
            }
        }
        while (io_.now() < deadline) {
            poll_if_due();
            const std::optional<std::string> line =
                co_await io_.line_by(std::min(next_poll_, deadline));
            if (line && status_.read(*line)) {
                co_return true;
            }
            if (line && is_strict) {
                check(*line, "");
            }
        }
        co_return false;
    }

    Task<> fresh_status() {
        const bool answered = co_await await_status(patience_, true);
        if (!answered) {
            throw io_.silence();
        }
    }

    // A reset while moving loses steps, so the machine is brought to a stand first. After a limit
    // alarm it answers nothing but the reset.
    Task<> stop_and_reset(bool is_strict) {
        io_.send("!");
        bool answered = true;
        const Time deadline = io_.now() + 60s;
        do {
            answered = co_await await_status(
                is_strict ? patience_ : std::min<Duration>(patience_, 1s), is_strict);
        } while (answered && status_.is_moving() && io_.now() < deadline);
        if (is_strict && !answered) {
            throw io_.silence();
        }
        io_.send("\x18");
        const bool may_be_mute = answered && settings_.firmware == Firmware::fluidnc;
        const bool has_reset = co_await await_banner(may_be_mute ? 2s : patience_);
        if (!has_reset && !may_be_mute) {
            throw io_.silence();
        }
    }

    Task<> command(std::string text, Duration wait, bool must_succeed) {
        io_.send(text + '\n');
        const Time deadline = io_.now() + wait;
        while (io_.now() < deadline) {
            const std::string line = co_await io_.line(deadline - io_.now());
            if (line == "ok" || (!must_succeed && line.starts_with("error:"))) {
                co_return;
            }
            check(line, text);
            reported_.read(line);
        }
        throw io_.silence();
    }

    // Character counting: the bytes of the unanswered lines must fit the receive buffer. A line
    // that follows a refused one still runs, so there is only one unless the queuener has a lead.
    bool may_send(const Line& line, const Feed& feed) const {
        std::size_t bytes = line.text.size() + 1;
        for (const Line& sent : unanswered_) {
            bytes += sent.text.size() + 1;
        }
        const bool is_move = line.text.find(" X") != std::string::npos;
        return unanswered_.empty() ||
               (!line.is_guarded && (!is_move || feed.blocks_in_planner() >= 3) &&
                unanswered_.size() < most_unanswered &&
                bytes <= reported_.receive_bytes.value_or(128));
    }

    // Returns when all is drawn, or at once when the queue is interrupted.
    Task<> stream(StepQueue& queue, bool ends_down) override {
        queue.start_at(position_);
        Feed feed(
            settings_, *sheet_, page_, pen_, queue,
            {settings_.planner_blocks + stepper_segments, 1.5 * step_, std::nullopt, ends_down});
        unanswered_.clear();
        heard_at_ = busy_at_ = io_.now();
        while (!queue.is_interrupted()) {
            for (const Line* line = feed.peek(); line != nullptr && may_send(*line, feed);
                 line = feed.peek()) {
                io_.send(line->text + '\n');
                unanswered_.push_back(feed.take());
            }
            if (feed.is_done() && unanswered_.empty()) {
                position_ = queue.position();
                remember_pen(ends_down);
                co_return;
            }
            poll_if_due();
            co_await io_.change(next_poll_);
            listen(feed, queue);
        }
    }

    void listen(Feed& feed, StepQueue& queue) {
        while (const std::optional<std::string> line = io_.take_line()) {
            check(*line, unanswered_.empty() ? "" : unanswered_.front().text);
            if (*line == "ok" && !unanswered_.empty()) {
                feed.accepted(unanswered_.front());
                unanswered_.pop_front();
                heard_at_ = busy_at_ = io_.now();
            } else if (status_.read(*line)) {
                heard_at_ = io_.now();
                follow_status(queue);
            }
        }
        if (io_.now() > heard_at_ + patience_) {
            throw io_.silence();
        }
    }

    void follow_status(StepQueue& queue) {
        const std::string& state = status_.state();
        if (state == "Alarm") {
            throw Error("the machine is locked by an alarm.");
        }
        if (state != "Idle" || unanswered_.empty()) {
            busy_at_ = io_.now();
        } else if (io_.now() > busy_at_ + patience_ + duration_of(settings_.dwell + 1)) {
            throw Error("the machine stands idle, but never answered `" + unanswered_.front().text +
                        "`.");
        }
        queue.delay = state.starts_with("Hold")   ? "the machine's feed hold is on"
                      : state.starts_with("Door") ? "the machine's door is open"
                                                  : "";
        queue.prove_position(reported_position(), position_tolerance());
    }

    GrblSettings reported_;
    GrblStatus status_;
    Position position_at_connect_ = Position::lost;
    double step_ = 0;  // mm
    PagePoint position_;
    std::deque<Line> unanswered_;
    Time next_poll_;
    Time heard_at_;
    Time busy_at_;
};

}  // namespace

std::unique_ptr<Controller> make_grbl(const Settings& settings, ProtocolIo& io,
                                      MachineMemory& memory) {
    return std::make_unique<Grbl>(settings, io, memory);
}

}  // namespace plotd::gcode
