// A plotter that answers: it says what it is, and how far it has read.

#include <fmt/format.h>

#include "plotd/drivers/hpgl/controller.hpp"
#include "plotd/drivers/hpgl/facts.hpp"
#include "plotd/drivers/hpgl/queries.hpp"
#include "plotd/drivers/hpgl/send_window.hpp"

namespace plotd::hpgl {
namespace {

using namespace std::chrono_literals;

// A plotter with a small buffer that takes longer than this to answer would stand idle for most of
// the time if each buffer were proven before the next was sent.
constexpr Duration slow_reply = 100ms;
constexpr std::size_t unproven_bytes_if_slow = 512;

class TwoWayController final : public HpglController {
public:
    TwoWayController(const Settings& settings, ProtocolIo& io, MachineMemory& memory)
        : HpglController(settings, io),
          configured_(settings),
          memory_(memory),
          timeout_(duration_of(settings.link->timeout)),
          queries_(io, timeout_) {}

    Task<Nameplate> greet(bool /*is_newly_opened*/) override {
        io_.send("\x1b.(\x1b.J\x1b.K" + handshake_setup());
        co_await queries_.start_marking();
        const long state = co_await queries_.ask_number(query::state);
        if (!suspension(state).empty()) {
            throw Error(suspension(state) + '.');
        }
        co_await queries_.ask("\x1b.L");  // answered once the buffer is empty
        const Time asked_at = io_.now();
        const long buffer = co_await queries_.ask_number(query::free_bytes);
        constexpr std::size_t exchanged_bytes = 8;
        reply_delay_ = io_.now() - asked_at - line_time(exchanged_bytes);
        const std::string identity = co_await queries_.ask("OI;");
        facts_ = model_facts(identity, buffer);
        Nameplate plate;
        plate.settings["model"] = facts_.at("identity");
        co_return plate;
    }

    Task<> connect() override {
        settings_ = with_model(configured_, facts_);
        co_await queries_.ask(query::instruction_error);
        co_await read_paper();
    }

    // Since the last job, the plotter may have been given other paper or been switched off.
    Task<> begin(Size page) override {
        io_.send(handshake_setup());
        co_await queries_.start_marking();
        co_await read_paper();
        co_await HpglController::begin(page);
        co_await await_pen_up();
    }

    Task<> draw(StepQueue& queue) override {
        Feed feed = feed_for(queue);
        const std::size_t buffer = settings_.profile.buffer;
        const bool is_slow = settings_.polls && buffer < 256 && reply_delay_ > slow_reply;
        SendWindow window(queue, buffer, is_slow ? unproven_bytes_if_slow : buffer);
        co_await queries_.ask(query::state);
        if (is_slow) {
            co_await stream_by_rare_polling(feed, window, queue);
        } else if (settings_.polls) {
            co_await stream_by_polling(feed, window, queue);
        } else {
            co_await stream_with_markers(feed, window, queue);
        }
        if (queue.is_interrupted()) {
            co_await discard_buffer(queue);
            co_return;
        }
        co_await carry_out("");
        co_await await_pen_up();
        if (feed.has_moved()) {
            co_await await_arrival(sheet_->to_units(queue.position()));
        }
        queue.prove(window.last_mark());
    }

    Task<> park() override {
        co_await HpglController::park();
        queries_.stop_marking();
    }

    void retune(const Settings& settings) override {
        configured_ = settings;
        HpglController::retune(settings);
    }

private:
    Duration line_time(std::size_t bytes) const {
        return duration_of(settings_.link->seconds_to_send(static_cast<double>(bytes)));
    }

    // IN comes first, since another program may have left the axes turned or a window set. The
    // facts are kept only if they make sense.
    Task<> read_paper() {
        const std::optional<Paper> paper = with_model(configured_, facts_).paper;
        const std::string setup =
            paper && paper->select ? fmt::format("IN;PS{};", *paper->select) : "IN;";
        co_await carry_out(setup);
        const std::vector<long> clip = co_await queries_.ask_limits(settings_.profile.knows_oh);
        add_hard_clip(facts_, configured_, clip);
        settings_ = with_facts(configured_, facts_);
        memory_.facts = facts_;
    }

    // Queries queue behind instructions, and wait for as long as the plotter is suspended.
    Task<> carry_out(std::string instructions) override {
        io_.send(instructions + query::instruction_error);
        const Duration wait = timeout_ + duration_of(2 * settings_.profile.pen_change + 2);
        const std::optional<long> code = co_await queries_.number_by(io_.now() + wait);
        if (code) {
            check_instruction_error(*code);
        } else {
            co_await queries_.fail_unanswered();
        }
    }

    Task<> await_pen_up() {
        const Time deadline = io_.now() + timeout_;
        while (io_.now() < deadline) {
            const std::vector<long> pen = co_await queries_.ask_numbers("OA;", 3);
            position_ = {pen[0], pen[1]};
            if (pen[2] == 0) {
                co_return;
            }
        }
        throw Error("the plotter does not lift its pen.");
    }

    // The manuals do not say whether OA waits for the pen to stand still, so it is asked again
    // until the pen has arrived, or has stopped somewhere else.
    Task<> await_arrival(MachinePoint target) {
        const auto miss = [&] { return units_between(target, position_); };
        const Duration longest_stand = 2s + duration_of(settings_.profile.pen_change);
        double least_miss = miss();
        Time advanced_at = io_.now();
        while (miss() > 2 && io_.now() < advanced_at + longest_stand) {
            co_await await_pen_up();
            if (miss() < least_miss) {
                least_miss = miss();
                advanced_at = io_.now();
            }
        }
        constexpr double coarsest_step = 0.2;  // mm; a mechanism may be coarser than its unit
        if (const double mm = miss() * settings_.profile.unit; mm > coarsest_step) {
            throw Error(fmt::format(
                "the plotter says that its pen is at {},{}, which is {:.1f} mm from {},{} where it "
                "was sent. Check its panel and the sheet. If ink is missing or out of place, "
                "resume with --from-start.",
                position_.x, position_.y, mm, target.x, target.y));
        }
    }

    // A chunk is at most what the line carries in a third of a second, because a pause has to wait
    // behind it.
    std::vector<std::string> next_chunk(Feed& feed, SendWindow& window, std::size_t most) const {
        most = std::min<std::size_t>(most, settings_.link->baud / 30);
        std::vector<std::string> chunk;
        const std::size_t start = window.sent();
        while (const Instruction* const next = feed.peek()) {
            const std::size_t size = next->text.size();
            if (!window.has_room_for(size) ||
                (!chunk.empty() && window.sent() - start + size > most)) {
                break;
            }
            window.add(*next);
            chunk.push_back(feed.take().text);
        }
        return chunk;
    }

    // Instructions are sent only after a fresh reply, which shows that the plotter has not been
    // reset. The next query is sent before the chunk's last instruction, so that the line stays
    // busy while the plotter answers.
    Task<> stream_by_polling(Feed& feed, SendWindow& window, StepQueue& queue) {
        const std::size_t buffer = settings_.profile.buffer;
        std::string_view asked = query::free_bytes;
        Time advanced_at = io_.now();
        while (!queue.is_interrupted() && !(feed.is_done() && window.is_drained())) {
            const std::vector<std::string> chunk = next_chunk(feed, window, buffer);
            const std::string last = chunk.empty() ? "" : chunk.back();
            const std::size_t arrived = window.sent() - last.size();
            if (asked != query::free_bytes) {
                asked = query::free_bytes;
            } else if (window.checked() < arrived) {
                asked = query::line_error;
            } else if (chunk.empty()) {
                co_await io_.sleep(buffer < 256 ? 2ms : 25ms);
                asked = io_.now() > advanced_at + 1s || !queue.delay.empty() ? query::state : asked;
            }
            for (std::size_t i = 0; i + 1 < chunk.size(); ++i) {
                io_.send(chunk[i]);
            }
            const long answer = co_await queries_.ask_number(std::string(asked) + last);
            if (asked == query::line_error) {
                check_line_error(answer);
                window.plotter_has_checked(arrived);
            } else if (asked == query::state) {
                queue.delay = suspension(answer);
            } else if (window.plotter_has_free(answer, arrived)) {
                advanced_at = io_.now();
            }
        }
    }

    // Replies are slow here, so each should report as much free space as possible. The plotter gets
    // time to read a chunk before it is asked, and the line's error is asked for only every few
    // chunks.
    Task<> stream_by_rare_polling(Feed& feed, SendWindow& window, StepQueue& queue) {
        Time advanced_at = io_.now();
        Time checked_at = io_.now();
        while (!queue.is_interrupted() && !(feed.is_done() && window.is_drained())) {
            const std::size_t start = window.sent();
            const Duration queued = window.duration();
            for (const std::string& text : next_chunk(feed, window, settings_.profile.buffer)) {
                io_.send(text);
            }
            const std::size_t unchecked = window.sent() - window.checked();
            if (unchecked >= unproven_bytes_if_slow / 2 ||
                (unchecked != 0 && (feed.is_done() || io_.now() > checked_at + 3s))) {
                const long code = co_await queries_.ask_number(query::line_error);
                check_line_error(code);
                window.plotter_has_checked(window.sent());
                checked_at = io_.now();
            } else if (io_.now() > advanced_at + 1s || !queue.delay.empty()) {
                const long state = co_await queries_.ask_number(query::state);
                queue.delay = suspension(state);
            } else {
                const Duration reading =
                    std::max(line_time(window.sent() - start), window.duration() - queued);
                co_await io_.sleep(std::min<Duration>(reading, 300ms));
            }
            const long free_bytes = co_await queries_.ask_number(query::free_bytes);
            if (window.plotter_has_free(free_bytes, window.sent())) {
                advanced_at = io_.now();
            }
        }
    }

    // The port's handshake guards the buffer. An OE before each chunk tells when the plotter gets
    // there.
    Task<> stream_with_markers(Feed& feed, SendWindow& window, StepQueue& queue) {
        bool is_last = false;
        while (!queue.is_interrupted() && !is_last) {
            is_last = feed.is_done();
            const Time deadline = io_.now() + timeout_ + 2 * window.duration();
            window.add({query::instruction_error, window.last_mark()});
            const std::size_t marker = window.sent();
            io_.send(query::instruction_error);
            for (const std::string& text : next_chunk(feed, window, settings_.profile.buffer / 3)) {
                io_.send(text);
            }
            std::optional<long> code;
            while (!code && !queue.is_interrupted()) {
                if (io_.now() >= deadline) {
                    co_await queries_.fail_unanswered();
                }
                code = co_await queries_.number_by(io_.now() + 50ms);
            }
            if (code) {
                check_instruction_error(*code);
                const long line_code = co_await queries_.ask_number(query::line_error);
                check_line_error(line_code);
                window.plotter_has_checked(marker);
                window.plotter_has_read(marker);
            }
        }
    }

    // The plotter still finishes the instruction that it is running.
    Task<> discard_buffer(StepQueue& queue) {
        io_.send("\x1b.K\x1b.JPU;");
        co_await io_.sleep(settings_.polls ? 0ms : 500ms);
        io_.take_bytes();
        const long state = co_await queries_.ask_number(query::state);
        if (suspension(state).empty()) {
            co_await await_pen_up();
            queue.prove_position(position(), 2 * settings_.profile.unit);
        }
    }

    Settings configured_;
    MachineMemory& memory_;
    Options facts_;
    Duration timeout_;
    Duration reply_delay_{};  // beyond the time on the line
    Queries queries_;
};

}  // namespace

std::unique_ptr<Controller> make_two_way_controller(const Settings& settings, ProtocolIo& io,
                                                    MachineMemory& memory) {
    return std::make_unique<TwoWayController>(settings, io, memory);
}

}  // namespace plotd::hpgl
