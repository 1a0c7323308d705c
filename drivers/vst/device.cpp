// The v.st vector board, which takes frames over a serial port and refreshes them by itself.
#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>

#include <thread>

#include "plotd/drivers/driver.hpp"
#include "plotd/drivers/kit/link/link.hpp"
#include "plotd/drivers/scope/screen.hpp"
#include "plotd/drivers/scope/turns.hpp"
#include "plotd/drivers/vst/frame.hpp"

namespace plotd::vst {
namespace {

using Clock = std::chrono::steady_clock;

// The board's state, which all its jobs share and which outlasts them.
class Board {
public:
    Board(LinkSettings link, const scope::ScreenSettings& screen)
        : link_(std::move(link)), settings_(screen) {}

    // For a job whose turn it is. Gives the frame that was sent.
    EncodedFrame show(const scope::Layer& layer, const Budget& budget) {
        const std::lock_guard sending(send_mutex_);
        scope::Scene scene = scene_.with(layer, turns);
        EncodedFrame frame = encode_frame(scene.picture(), settings(), scene.page(), budget);
        send(frame);
        scene_ = std::move(scene);
        return frame;
    }

    scope::ScreenSettings settings() const {
        const std::lock_guard lock(mutex_);
        return settings_;
    }

    // The board repeats its last frame, so that is sent again. If it cannot be, the settings hold
    // all the same, and the device's state tells of the fault.
    void retune(const scope::ScreenSettings& settings) {
        const std::lock_guard sending(send_mutex_);
        {
            const std::lock_guard lock(mutex_);
            settings_ = settings;
        }
        try {
            if (port_.is_open()) {
                send(encode_frame(scene_.picture(), settings, scene_.page(), {}));
            }
        } catch (const Error& error) {
            set_state("fault", error.what());
        }
    }

    void describe(DeviceReport& report) const {
        report.job = turns.present_job();
        report.dropped_frames = dropped;
        const std::lock_guard lock(mutex_);
        report.state = state_;
        report.note = note_;
    }

    scope::Turns turns;
    std::atomic<std::uint64_t> dropped = 0;

private:
    // A frame is never left half sent while the board takes bytes.
    void send(const EncodedFrame& frame) {
        try {
            if (!port_.is_open()) {
                port_ = open_port(link_);
                write(fresh_start);
            }
            write(frame.bytes);
            set_state("showing", frame.is_simplified ? "the picture is simplified" : "");
        } catch (const Error& error) {
            close_port(std::exchange(port_, {}));
            set_state("fault", error.what());
            throw;
        }
    }

    void write(std::string_view bytes) const {
        while (!bytes.empty()) {
            pollfd room{port_.number(), POLLOUT, 0};
            if (::poll(&room, 1, static_cast<int>(1000 * link_.timeout)) == 0) {
                throw Error(
                    fmt::format("the board on {} takes no bytes. Check its cable.", link_.target));
            }
            const ssize_t count = ::write(port_.number(), bytes.data(), bytes.size());
            if (count < 0 && errno != EAGAIN && errno != EINTR) {
                throw_system_error("cannot write to " + link_.target);
            }
            bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
        }
    }

    void set_state(std::string state, std::string note) {
        const std::lock_guard lock(mutex_);
        state_ = std::move(state);
        note_ = std::move(note);
    }

    LinkSettings link_;
    std::mutex send_mutex_;  // for the port and the scene
    Descriptor port_;
    scope::Scene scene_;
    mutable std::mutex mutex_;
    scope::ScreenSettings settings_;
    std::string state_ = "ready";
    std::string note_;
};

class BoardOutput final : public scope::Screen {
public:
    BoardOutput(const JobContext& job, std::shared_ptr<Board> board)
        : Screen(job), board_(std::move(board)) {}

    void flush() override {
        if (!waiting_) {
            return;
        }
        const scope::Layer layer = layer_of(*std::exchange(waiting_, std::nullopt));
        if (!place_) {
            place_.emplace(board_->turns, job());
        }
        place_->await_turn(job());
        await_due();
        const EncodedFrame frame = board_->show(layer, job().budget);
        note_losses(frame.is_simplified, frame.is_overdriven);
        due_ += duration_of(std::max(hold_, 1 / board_->settings().refresh));
    }

private:
    // Where stale frames are dropped, an early one waits until the client pauses or sends another.
    void show(scope::Picture picture, const Frame& frame) override {
        board_->dropped += waiting_ ? 1 : 0;
        waiting_ = std::move(picture);
        hold_ = job().drops_frames ? 0 : frame.hold.value_or(0);
        if (!job().drops_frames || Clock::now() >= due_) {
            flush();
        }
    }

    void close() override {
        flush();
        await_due();
        place_.reset();
    }

    void await_due() {
        while (Clock::now() < due_) {
            job().budget.check();
            std::this_thread::sleep_until(std::min(due_, Clock::now() + scope::poll_interval));
        }
        if (Clock::now() - due_ > scope::poll_interval) {
            due_ = Clock::now();
        }
    }

    std::shared_ptr<Board> board_;
    std::optional<scope::Turns::Place> place_;
    std::optional<scope::Picture> waiting_;
    double hold_ = 0;
    Clock::time_point due_;  // of the next frame
};

class BoardDevice final : public scope::ScreenDevice<DisplayDevice> {
public:
    explicit BoardDevice(std::shared_ptr<Board> board) : board_(std::move(board)) {}

    void describe(DeviceReport& report) const override { board_->describe(report); }

    void retune(const DisplayDevice& tuned) const override {
        board_->retune(dynamic_cast<const BoardDevice&>(tuned).board_->settings());
    }

    std::unique_ptr<Output> open(const JobContext& job) const override {
        return std::make_unique<BoardOutput>(job, board_);
    }

private:
    std::shared_ptr<Board> board_;
};

const OptionTable& option_table() {
    using enum OptionType;
    // clang-format off
    static const OptionTable table = OptionTable{
        {.name = "timeout", .type = number, .unit = "s", .range = {0.1, 60}, .by_default = "2",
         .help = "How long the board may take no bytes before the job fails."},
    } + scope::screen_options();
    // clang-format on
    return table;
}

AnyDevice make_device(DeviceSetup& setup) {
    if (setup.target.empty()) {
        throw Error("the URI needs a serial port after the colon");
    }
    // The board is a USB device, to which the baud rate means nothing.
    const LinkSettings link{.target = setup.target,
                            .timeout = setup.options.get<double>("timeout")};
    return std::make_shared<BoardDevice>(
        std::make_shared<Board>(link, scope::ScreenSettings::read(setup.options)));
}

}  // namespace

extern const Driver driver{"vst", option_table, make_device};

}  // namespace plotd::vst
