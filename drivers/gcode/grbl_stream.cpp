#include "plotd/drivers/gcode/grbl_stream.hpp"

namespace plotd::gcode {
namespace {

// More lines than this ahead of the planner gain no speed, and are drawn twice after a crash.
constexpr std::size_t most_unanswered = 8;

class GrblStream : StreamedGrbl {
public:
    GrblStream(const StreamedGrbl& grbl, Feed& feed, StepQueue& queue)
        : StreamedGrbl(grbl), feed_(feed), queue_(queue) {}

    Task<std::optional<Line>> run() {
        Time last_pass = io.now();
        while (!queue_.is_interrupted() ||
               (settings.has_sprung_lift && !dialogue.status.is_held())) {
            has_stalled_ |= settings.may_pen_spring_up() && io.now() > last_pass + motor_idle_time;
            last_pass = io.now();
            if (!has_stalled_) {
                send_lines();
            }
            if (last_line_) {
                co_return last_line_;
            }
            dialogue.poll_if_due();
            co_await io.change(dialogue.next_poll());
            listen();
        }
        co_return std::nullopt;
    }

private:
    // The bytes of the unanswered lines must fit the receive buffer. A line that follows a refused
    // one still runs. So a move waits for all earlier answers, unless the planner holds at least
    // three blocks.
    bool may_send(const Line& line) const {
        std::size_t bytes = line.text.size() + 1;
        for (const Line& sent : unanswered_) {
            bytes += sent.text.size() + 1;
        }
        const bool is_move = line.text.find(" X") != std::string::npos;
        return unanswered_.empty() ||
               (!line.is_guarded && (!is_move || feed_.blocks_in_planner() >= 3) &&
                unanswered_.size() < most_unanswered &&
                bytes <= dialogue.reported.receive_bytes.value_or(127));
    }

    void send_lines() {
        const PagePoint before = queue_.position();
        while (feed_.peek() != nullptr && may_send(*feed_.peek())) {
            unanswered_.push_back(feed_.take());
            io.send(unanswered_.back().text + '\n');
            fed_up_to_ = before;
        }
    }

    void listen() {
        while (const std::optional<std::string> line = io.take_line()) {
            dialogue.check(*line, unanswered_.empty() ? "" : unanswered_.front().text);
            if (*line == "ok" && !unanswered_.empty()) {
                if (feed_.is_done() && unanswered_.size() == 1) {
                    last_line_ = unanswered_.front();
                } else {
                    feed_.accepted(unanswered_.front());
                }
                unanswered_.pop_front();
                heard_at_ = busy_at_ = io.now();
            } else if (dialogue.status.read(*line)) {
                heard_at_ = io.now();
                follow_status();
            } else {
                note_remark(*line);
            }
        }
        if (io.now() > heard_at_ + timeout_) {
            throw io.silence();
        }
    }

    void follow_status() {
        const std::string& state = dialogue.status.state;
        if (dialogue.status.is_alarmed()) {
            throw Error("the machine is locked by an alarm.");
        }
        if (settings.may_pen_spring_up()) {
            check_spring();
        }
        if (state != "Idle" || unanswered_.empty()) {
            busy_at_ = io.now();
        } else if (const std::string& text = unanswered_.front().text;
                   io.now() >
                   busy_at_ + timeout_ + duration_of(dwell_of(text, false) + settings.dwell + 1)) {
            throw Error("the machine stands idle, but never answered `" + text + "`.");
        }
        queue_.delay = state.starts_with("Hold")   ? "the machine's feed hold is on"
                       : state.starts_with("Door") ? "the machine's door is open"
                                                   : "";
        queue_.prove_position(position(), tolerance);
    }

    // Throws Error if the machine may have stood with its pen down.
    void check_spring() {
        const GrblStatus& status = dialogue.status;
        const double one_move = settings.feed / 60 * longest_drained_move;
        const bool has_run_dry =
            status.state == "Idle" || distance(position(), fed_up_to_) < one_move;
        const bool has_stood = (std::exchange(has_stalled_, false) && has_run_dry) ||
                               (status.is_held() && !status.is_moving());
        if (has_stood && !spring.is_at_rest()) {
            throw Error(
                "the machine stood still in mid-stroke, so its spring has lifted the pen. "
                "`plotctl set hold-motors=on` prevents that.");
        }
    }

    Feed& feed_;
    StepQueue& queue_;
    Duration timeout_ = duration_of(settings.link->timeout);
    std::deque<Line> unanswered_;
    std::optional<Line> last_line_;            // once it has been answered
    PagePoint fed_up_to_ = queue_.position();  // before the latest lines were sent
    Time heard_at_ = io.now();
    Time busy_at_ = io.now();

    // The daemon has stalled for long enough that the spring may have lifted the pen. Nothing is
    // sent until the next status report has been checked.
    bool has_stalled_ = false;
};

}  // namespace

Task<std::optional<Line>> stream_to(const StreamedGrbl& grbl, Feed& feed, StepQueue& queue) {
    GrblStream stream(grbl, feed, queue);
    co_return co_await stream.run();
}

}  // namespace plotd::gcode
