#include "plotd/drivers/scope/live.hpp"

#include <cmath>

#include "plotd/drivers/scope/screen.hpp"
#include "plotd/drivers/scope/turns.hpp"

namespace plotd::scope {
namespace {

struct Playback {
    std::shared_ptr<Player> player;
    std::unique_ptr<Outlet> outlet;
};

// What outlasts the jobs.
class Display {
public:
    Display(const BeamSettings& settings, OpenOutlet open_outlet)
        : beam(settings), open_outlet_(std::move(open_outlet)) {}

    // For the job whose turn it is. Valid until the next call.
    const Playback& connect() {
        if (playback_.outlet && !playback_.outlet->fault()) {
            return playback_;
        }
        replace({}, "");
        try {
            Playback fresh{std::make_shared<Player>(idle_sweep(beam))};
            fresh.outlet = open_outlet_(fresh.player);
            replace(std::move(fresh), "");
        } catch (const Error& error) {
            replace({}, error.what());
            throw;
        }
        return playback_;
    }

    void describe(DeviceReport& report) const {
        report.job = turns.present_job();
        report.dropped_frames = dropped;
        const std::lock_guard lock(mutex_);
        report.underruns =
            past_underruns_ + (playback_.player ? playback_.player->underruns.load() : 0);
        report.note = playback_.outlet ? playback_.outlet->fault().value_or("") : failure_;
        if (!report.note.empty()) {
            report.state = "fault";
        } else if (playback_.player && playback_.player->refresh() > 0) {
            report.state = "showing";
            report.refresh_hz = playback_.player->refresh();
            report.note = playback_.player->is_simplified() ? "the picture is simplified" : "";
        }
    }

    void note_shown(const Sweep& sweep) {
        const std::lock_guard lock(mutex_);
        shown_ = sweep.values;
    }

    std::vector<float> shown() const {
        std::vector<float> samples;
        const std::lock_guard lock(mutex_);
        for (std::size_t i = 0; i < shown_.size(); i += beam.channels) {
            const float z = beam.has_z() ? shown_[i + 2] : 1;
            samples.insert(samples.end(),
                           {shown_[i], shown_[i + 1], beam.z_is_negative ? 1 - z : z});
        }
        return samples;
    }

    const BeamSettings beam;
    Turns turns;
    std::atomic<std::uint64_t> dropped = 0;

private:
    // The old outlet is closed outside the lock, which a status request may be waiting for.
    void replace(Playback playback, const std::string& failure) {
        const std::lock_guard lock(mutex_);
        past_underruns_ += playback_.player ? playback_.player->underruns.load() : 0;
        std::swap(playback_, playback);
        failure_ = failure;
    }

    OpenOutlet open_outlet_;
    mutable std::mutex mutex_;
    Playback playback_;
    std::string failure_;
    std::vector<float> shown_;
    std::uint64_t past_underruns_ = 0;
};

class LiveOutput final : public Screen {
public:
    LiveOutput(const JobContext& job, std::shared_ptr<Display> display)
        : Screen(job), display_(std::move(display)) {}

private:
    void show(Picture picture, const Frame& frame) override {
        if (!place_) {
            place_.emplace(display_->turns, job().id);
        }
        if (playback_ == nullptr) {
            place_->await_turn(job());
            playback_ = &display_->connect();
        }
        last_ = sweep_of(std::move(picture), display_->beam);
        play(last_, job().drops_frames ? 0 : frame.hold.value_or(0), job().drops_frames);
    }

    // The job is drawn when its last frame has been swept. That then stays, unless there is a
    // duration.
    void close() override {
        if (playback_ == nullptr) {
            return;
        }
        const std::optional<double> duration = display_->beam.duration;
        if (duration && *duration > seconds_offered_) {
            play(last_, *duration - seconds_offered_, false);
        }
        if (duration) {
            play(idle_sweep(display_->beam), 0, false);
        }
        wait_while([](const Player& player) { return !player.is_played(); });
        place_.reset();
    }

    // A long stay is offered a second at a time, so that little is left over if the job is
    // cancelled.
    void play(const Sweep& sweep, double seconds, bool may_drop) {
        const BeamSettings& beam = display_->beam;
        display_->note_shown(sweep);
        const double period = static_cast<double>(sweep.values.size()) /
                              static_cast<double>(beam.rate * beam.channels);
        const std::int64_t most_at_once = std::max(1L, std::lround(1 / period));
        for (std::int64_t left = std::max(1L, std::lround(seconds / period)); left > 0;
             left -= most_at_once) {
            const std::int64_t repeats = std::min(left, most_at_once);
            wait_while([&](const Player& player) { return !may_drop && player.is_full(); });
            if (playback_->player->offer(sweep, static_cast<std::size_t>(repeats))) {
                ++display_->dropped;
            } else {
                seconds_offered_ += static_cast<double>(repeats) * period;
            }
        }
    }

    void wait_while(const std::function<bool(const Player&)>& condition) {
        for (;; playback_->player->wait(glance)) {
            if (const std::optional<std::string> fault = playback_->outlet->fault()) {
                throw Error(*fault);
            }
            if (!condition(*playback_->player)) {
                return;
            }
            job().budget.check();
        }
    }

    std::shared_ptr<Display> display_;
    std::optional<Turns::Place> place_;
    const Playback* playback_ = nullptr;
    Sweep last_;
    double seconds_offered_ = 0;
};

class LiveDevice final : public ScreenDevice<DisplayDevice> {
public:
    explicit LiveDevice(std::shared_ptr<Display> display) : display_(std::move(display)) {}

    std::vector<float> beam() const override { return display_->shown(); }
    void describe(DeviceReport& report) const override { display_->describe(report); }

    std::unique_ptr<Output> open(const JobContext& job) const override {
        return std::make_unique<LiveOutput>(job, display_);
    }

private:
    std::shared_ptr<Display> display_;
};

}  // namespace

AnyDevice make_live_device(const BeamSettings& beam, OpenOutlet open_outlet) {
    return std::make_shared<LiveDevice>(std::make_shared<Display>(beam, std::move(open_outlet)));
}

}  // namespace plotd::scope
