// A machine that never answers can only be followed by the clock.

#include "plotd/drivers/hpgl/controller.hpp"

namespace plotd::hpgl {
namespace {

using namespace std::chrono_literals;

constexpr Duration lead = 700ms;  // how far ahead of the tool the instructions are sent
constexpr Duration tick = 20ms;
constexpr char xon = 17;
constexpr char xoff = 19;

// The machine's buffer has an unknown size. So the last this many bytes never count as proven.
constexpr std::size_t unproven_bytes = 1024;

class WriteOnlyController final : public HpglController {
public:
    using HpglController::HpglController;

    Task<Nameplate> greet(bool /*is_newly_opened*/) override { co_return Nameplate{}; }

    Task<> connect() override {
        if (settings_.profile.answers && !settings_.link->is_printer_port()) {
            io_.send(handshake_setup());
        }
        co_return;
    }

    Task<> draw(StepQueue& queue) override {
        Feed feed = feed_for(queue);
        std::deque<Instruction> unproven;
        std::size_t bytes = 0;
        while (!feed.is_done()) {
            if (feed.peek() == nullptr || is_held_up() || busy_until_ > io_.now() + lead) {
                queue.delay = is_stopped_ ? "the machine asks for a pause" : "";
                co_await io_.change(io_.now() + tick);
                continue;
            }
            const Instruction& sent = unproven.emplace_back(feed.take());
            send(sent.text, sent.seconds);
            bytes += sent.text.size();
            while (bytes > std::max(unproven_bytes, settings_.profile.buffer)) {
                queue.prove(unproven.front().mark);
                bytes -= unproven.front().text.size();
                unproven.pop_front();
            }
        }
        co_await await_end();
        queue.prove(unproven.back().mark);
        position_ = sheet_->to_units(queue.position());
    }

    std::vector<std::string> warnings() const override {
        std::vector<std::string> warnings = HpglController::warnings();
        warnings.emplace_back("it does not reply, so its progress and its end are estimates");
        return warnings;
    }

private:
    Task<> carry_out(std::string instructions) override {
        const Profile& profile = settings_.profile;
        const bool visits_carousel = changes_pens() && instructions.find("SP") != std::string::npos;
        send(instructions, profile.pen_delay + (visits_carousel ? profile.pen_change : 0));
        return await_end();
    }

    void send(const std::string& text, double seconds) {
        const double on_the_line =
            settings_.link->seconds_to_send(static_cast<double>(text.size()));
        io_.send(text);
        busy_until_ =
            std::max(busy_until_, io_.now()) + duration_of(std::max(seconds, on_the_line));
    }

    // A serial port obeys Xon and Xoff itself, but over TCP they arrive here.
    bool is_held_up() {
        for (const char byte : io_.take_bytes()) {
            is_stopped_ = byte == xoff || (is_stopped_ && byte != xon);
        }
        return is_stopped_ || io_.unsent() > 64;
    }

    Task<> await_end() {
        while (is_held_up() || io_.unsent() != 0 || io_.now() < busy_until_) {
            co_await io_.change(io_.now() + tick);
        }
    }

    Time busy_until_;
    bool is_stopped_ = false;
};

}  // namespace

std::unique_ptr<Controller> make_write_only_controller(const Settings& settings, ProtocolIo& io) {
    return std::make_unique<WriteOnlyController>(settings, io);
}

}  // namespace plotd::hpgl
