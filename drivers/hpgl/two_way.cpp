// A plotter that answers: it says what it is, and how far it has read.

#include <fmt/core.h>

#include "plotd/drivers/hpgl/controller.hpp"
#include "plotd/drivers/hpgl/facts.hpp"
#include "plotd/drivers/hpgl/queries.hpp"

namespace plotd::hpgl {
namespace {

using namespace std::chrono_literals;

// The instructions that have been sent and are not yet proven. Together they always fit the
// plotter's buffer. So the buffer cannot overflow, and at most one buffer is ever drawn twice.
class SendWindow {
public:
    SendWindow(StepQueue& queue, std::size_t buffer) : queue_(queue), buffer_(buffer) {}

    std::size_t sent() const { return sent_; }
    bool has_room_for(std::size_t bytes) const { return sent_ + bytes - proven_ <= buffer_; }
    Duration duration() const { return duration_of(seconds_); }

    void add(const Instruction& instruction) {
        sent_ += instruction.text.size();
        seconds_ += instruction.seconds;
        entries_.push_back({sent_, instruction.mark, instruction.seconds});
    }

    // An instruction may still be running after it has left the buffer. It is proven once the next
    // instruction has left too. A large buffer waits for one more, to be safe.
    void plotter_has_read(std::size_t bytes) {
        const std::size_t lag = buffer_ < 256 ? 1 : 2;
        while (entries_.size() > lag && entries_[lag].end <= bytes) {
            queue_.prove(entries_.front().mark);
            proven_ = entries_.front().end;
            seconds_ -= entries_.front().seconds;
            entries_.pop_front();
        }
    }

    Mark last_mark() const { return entries_.empty() ? queue_.proven() : entries_.back().mark; }

private:
    struct Entry {
        std::size_t end;
        Mark mark;
        double seconds;
    };

    StepQueue& queue_;
    std::size_t buffer_;
    std::deque<Entry> entries_;
    std::size_t sent_ = 0;
    std::size_t proven_ = 0;
    double seconds_ = 0;
};

class TwoWayController final : public HpglController {
public:
    TwoWayController(const Settings& settings, ProtocolIo& io, MachineMemory& memory)
        : HpglController(settings, io),
          configured_(settings),
          memory_(memory),
          patience_(duration_of(settings.link->timeout)),
          queries_(io, patience_) {}

    Task<> connect(bool /*is_newly_opened*/) override {
        io_.send("\x1b.(\x1b.J\x1b.K" + handshake_setup());
        co_await queries_.start_marking();
        const long state = co_await queries_.ask_number(query::state);
        if (!suspension(state).empty()) {
            throw Error(suspension(state) + '.');
        }
        co_await queries_.ask("\x1b.L");  // answered once the buffer is empty
        const long buffer = co_await queries_.ask_number(query::free_bytes);
        const std::string identity = co_await queries_.ask("OI;");
        facts_ = model_facts(identity, buffer);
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
        SendWindow window(queue, settings_.profile.buffer);
        co_await queries_.ask(query::state);
        if (settings_.polls) {
            co_await stream_by_polling(feed, window, queue);
        } else {
            co_await stream_with_markers(feed, window, queue);
        }
        if (queue.is_interrupted()) {
            co_await discard_buffer(queue);
            co_return;
        }
        // The manuals do not say whether OA waits for the pen to stand still, so ask again until
        // the pen has arrived.
        co_await carry_out("");
        const MachinePoint target = sheet_->to_units(queue.position());
        const Time deadline = io_.now() + patience_;
        do {
            co_await await_pen_up();
        } while (std::abs(position_.x - target.x) + std::abs(position_.y - target.y) > 2 &&
                 io_.now() < deadline);
        queue.prove(window.last_mark());
    }

    Task<> park() override {
        co_await HpglController::park();
        queries_.stop_marking();
    }

private:
    // The facts are kept only if they make sense.
    Task<> read_paper() {
        const std::optional<Paper> paper = with_model(configured_, facts_).paper;
        io_.send(paper && paper->select ? fmt::format("PS{};", *paper->select) : "");
        const std::vector<long> clip = co_await queries_.ask_numbers("OH;", 4);
        add_hard_clip(facts_, configured_, clip);
        settings_ = with_facts(configured_, facts_);
        memory_.facts = facts_;
    }

    // Queries queue behind instructions, and wait for as long as the plotter is suspended.
    Task<> carry_out(std::string instructions) override {
        io_.send(instructions + query::instruction_error);
        const Duration wait = patience_ + duration_of(2 * settings_.profile.pen_change + 2);
        const std::optional<long> code = co_await queries_.number_by(io_.now() + wait);
        if (!code) {
            throw io_.silence();
        }
        check_instruction_error(*code);
    }

    Task<> await_pen_up() {
        const Time deadline = io_.now() + patience_;
        while (io_.now() < deadline) {
            const std::vector<long> pen = co_await queries_.ask_numbers("OA;", 3);
            position_ = {pen[0], pen[1]};
            if (pen[2] == 0) {
                co_return;
            }
        }
        throw Error("the plotter does not lift its pen.");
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
        std::size_t checked = 0;  // bytes known to have arrived whole
        std::size_t read = 0;
        std::string_view asked = query::free_bytes;
        Time advanced_at = io_.now();
        while (!queue.is_interrupted() &&
               !(feed.is_done() && std::min(read, checked) == window.sent())) {
            const std::vector<std::string> chunk = next_chunk(feed, window, buffer);
            const std::string last = chunk.empty() ? "" : chunk.back();
            const std::size_t arrived = window.sent() - last.size();
            if (asked != query::free_bytes) {
                asked = query::free_bytes;
            } else if (checked < arrived) {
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
                checked = arrived;
            } else if (asked == query::state) {
                queue.delay = suspension(answer);
            } else {
                const auto held =
                    static_cast<std::size_t>(std::max(0L, static_cast<long>(buffer) - answer));
                if (arrived - std::min(arrived, held) > read) {
                    read = arrived - held;
                    advanced_at = io_.now();
                }
            }
            window.plotter_has_read(std::min(read, checked));
        }
    }

    // The port's handshake guards the buffer. An OE before each chunk tells when the plotter gets
    // there.
    Task<> stream_with_markers(Feed& feed, SendWindow& window, StepQueue& queue) {
        bool is_last = false;
        while (!queue.is_interrupted() && !is_last) {
            is_last = feed.is_done();
            const Time deadline = io_.now() + patience_ + 2 * window.duration();
            window.add({query::instruction_error, window.last_mark()});
            const std::size_t marker = window.sent();
            io_.send(query::instruction_error);
            for (const std::string& text : next_chunk(feed, window, settings_.profile.buffer / 3)) {
                io_.send(text);
            }
            std::optional<long> code;
            while (!code && !queue.is_interrupted()) {
                if (io_.now() >= deadline) {
                    throw io_.silence();
                }
                code = co_await queries_.number_by(io_.now() + 50ms);
            }
            if (code) {
                check_instruction_error(*code);
                const long line_code = co_await queries_.ask_number(query::line_error);
                check_line_error(line_code);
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

    const Settings configured_;
    MachineMemory& memory_;
    Options facts_;
    Duration patience_;
    Queries queries_;
};

}  // namespace

std::unique_ptr<Controller> make_two_way_controller(const Settings& settings, ProtocolIo& io,
                                                    MachineMemory& memory) {
    return std::make_unique<TwoWayController>(settings, io, memory);
}

}  // namespace plotd::hpgl
