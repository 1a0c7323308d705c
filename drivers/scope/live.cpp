// A display that is fed samples as they are shown.
#include "plotd/drivers/scope/device.hpp"

#include "plotd/drivers/scope/playlist.hpp"
#include "plotd/drivers/scope/screen.hpp"

namespace plotd::scope {
namespace {

struct Playback {
    std::shared_ptr<Playlist> playlist;
    std::unique_ptr<Outlet> outlet;

    std::uint64_t underruns() const { return playlist ? playlist->player()->underruns.load() : 0; }
};

// The display's state, which all its jobs share and which outlasts them.
class Display {
public:
    Display(const BeamSettings& settings, OpenOutlet open_outlet)
        : open_outlet_(std::move(open_outlet)), beam_(std::make_shared<BeamSettings>(settings)) {}

    // For a job whose turn it is.
    std::shared_ptr<Playlist> connect() {
        const std::lock_guard changing(change_mutex_);
        if (playback_.outlet && !playback_.outlet->fault()) {
            return playback_.playlist;
        }
        replace({}, "");
        try {
            Playback fresh{std::make_shared<Playlist>(beam_)};
            fresh.outlet = open_outlet_(fresh.playlist->player());
            replace(std::move(fresh), "");
        } catch (const Error& error) {
            replace({}, error.what());
            throw;
        }
        return playback_.playlist;
    }

    // Throws Error if the playlist is no longer being played.
    void check(const Playlist& playlist) const {
        const std::lock_guard lock(mutex_);
        if (playback_.playlist.get() != &playlist) {
            throw Error("the display failed while this job was sharing it");
        }
        if (const std::optional<std::string> fault = playback_.outlet->fault()) {
            throw Error(*fault);
        }
    }

    SharedBeam beam() const {
        const std::lock_guard lock(mutex_);
        return beam_;
    }

    void retune(const SharedBeam& beam) {
        const std::lock_guard changing(change_mutex_);
        if (playback_.playlist) {
            playback_.playlist->retune(beam);
        }
        const std::lock_guard lock(mutex_);
        beam_ = beam;
    }

    void describe(DeviceReport& report) const {
        report.job = turns.present_job();
        report.dropped_frames = dropped;
        const std::lock_guard lock(mutex_);
        report.underruns = past_underruns_ + playback_.underruns();
        report.note = playback_.outlet ? playback_.outlet->fault().value_or("") : failure_;
        const Player* const player =
            playback_.playlist ? playback_.playlist->player().get() : nullptr;
        if (!report.note.empty()) {
            report.state = "fault";
        } else if (player != nullptr && player->refresh() > 0) {
            report.state = "showing";
            report.refresh_hz = player->refresh();
            report.note = note_on(*playback_.playlist);
        }
    }

    std::vector<float> shown() const {
        std::vector<float> samples;
        const std::lock_guard lock(mutex_);
        const auto sweep = playback_.playlist ? playback_.playlist->newest() : nullptr;
        for (std::size_t i = 0; sweep && i < sweep->values.size(); i += beam_->channels) {
            const float z = beam_->has_z() ? sweep->values[i + 2] : 1;
            samples.insert(samples.end(), {sweep->values[i], sweep->values[i + 1],
                                           beam_->z_is_negative ? 1 - z : z});
        }
        return samples;
    }

    Turns turns;
    std::atomic<std::uint64_t> dropped = 0;

private:
    // A change of settings can overdrive the picture of a job that has ended. That job can no
    // longer warn of it, so the device's status does.
    static std::string note_on(const Playlist& playlist) {
        if (playlist.player()->is_simplified()) {
            return "the picture is simplified";
        }
        const std::shared_ptr<const Sweep> sweep = playlist.newest();
        return sweep && sweep->is_overdriven ? "the picture goes past full scale; lower the gain"
                                             : "";
    }

    // The old outlet is closed outside the lock, which a status request may be waiting for.
    void replace(Playback playback, const std::string& failure) {
        const std::lock_guard lock(mutex_);
        past_underruns_ += playback_.underruns();
        std::swap(playback_, playback);
        failure_ = failure;
    }

    OpenOutlet open_outlet_;

    // Changing the members below takes both locks, and reading them takes either. Only
    // change_mutex_ is held for long.
    std::mutex change_mutex_;
    mutable std::mutex mutex_;
    SharedBeam beam_;
    Playback playback_;
    std::string failure_;
    std::uint64_t past_underruns_ = 0;
};

class LiveOutput final : public Screen {
public:
    LiveOutput(const JobContext& job, std::shared_ptr<Display> display)
        : Screen(job), display_(std::move(display)) {}

private:
    void show(Picture picture, const Frame& frame) override {
        if (!place_) {
            place_.emplace(display_->turns, job());
        }
        if (!playlist_) {
            place_->await_turn(job());
            playlist_ = display_->connect();
        }
        take(std::move(picture));
        play(job().drops_frames ? 0 : frame.hold.value_or(0), job().drops_frames);
        note_sweep(*swept_.sweep, *swept_.beam);
    }

    // The job is drawn when its last frame has been swept. That frame stays on the screen, unless
    // the device has a `duration`.
    void close() override {
        if (last_number_ == 0) {
            return;
        }
        const std::optional<double> duration = display_->beam()->duration;
        if (duration && *duration > seconds_offered_) {
            play(*duration - seconds_offered_, false);
        }
        if (duration) {
            take({});
            play(0, false);
        }
        display_->check(*playlist_);
        playlist_->await_played(last_number_, check_);
        place_.reset();
    }

    // A picture for the whole screen is planned at once, while the queue is still full.
    void take(Picture picture) {
        Layer layer = layer_of(std::move(picture));
        if (!job().viewport) {
            swept_ = SweptScene::of(Scene(layer), display_->beam(), job().budget);
        }
        layer_ = std::move(layer);
    }

    // A frame with a long hold is queued a second at a time, so that little is left over if the job
    // is cancelled. On a shared screen it goes sweep by sweep, as the other pictures may change.
    void play(double seconds, bool may_drop) {
        do {
            display_->check(*playlist_);
            const Playlist::Queued queued =
                job().viewport
                    ? playlist_->merge(layer_, last_number_, may_drop, display_->turns,
                                       job().budget, check_)
                    : playlist_->append(swept_, std::min(seconds, 1.0), may_drop, check_);
            swept_ = queued.swept;
            last_number_ = queued.number;
            seconds -= queued.seconds;
            if (queued.has_displaced) {
                ++display_->dropped;
            } else {
                seconds_offered_ += queued.seconds;
            }
        } while (2 * seconds >= swept_.seconds());
    }

    std::shared_ptr<Display> display_;
    std::optional<Turns::Place> place_;
    std::shared_ptr<Playlist> playlist_;
    const Playlist::Check check_ = [this] {
        display_->check(*playlist_);
        job().budget.check();
    };
    Layer layer_;
    SweptScene swept_;
    std::uint64_t last_number_ = 0;  // of the last sweep that was queued with this job's picture
    double seconds_offered_ = 0;
};

class LiveDevice final : public ScreenDevice<DisplayDevice> {
public:
    explicit LiveDevice(std::shared_ptr<Display> display) : display_(std::move(display)) {}

    std::vector<float> beam() const override { return display_->shown(); }
    void describe(DeviceReport& report) const override { display_->describe(report); }

    void retune(const DisplayDevice& tuned) const override {
        display_->retune(dynamic_cast<const LiveDevice&>(tuned).display_->beam());
    }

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
