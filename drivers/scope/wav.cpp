// Records a display's samples as a WAV file for each job.
#include "plotd/drivers/scope/device.hpp"

#include <fmt/format.h>
#include <sndfile.h>

#include "plotd/drivers/kit/output/timeline.hpp"
#include "plotd/drivers/scope/screen.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::scope {
namespace {

constexpr double usual_duration = 1;

// A job that is interrupted still gets the rest of a frame if that is no more than so many values.
constexpr double most_cheap_values = 2e6;

// An ordinary WAV file, which becomes RF64 if it grows past 4 GiB.
class WavFile {
public:
    WavFile(Descriptor file, const BeamSettings& beam, SampleFormat format)
        : file_(std::move(file)) {
        constexpr std::array encodings{SF_FORMAT_FLOAT, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24};
        SF_INFO info{.samplerate = static_cast<int>(beam.rate),
                     .channels = static_cast<int>(beam.channels),
                     .format = SF_FORMAT_RF64 |
                               static_cast<int>(encodings.at(static_cast<std::size_t>(format)))};
        sound_.reset(sf_open_fd(file_.number(), SFM_WRITE, &info, SF_FALSE));
        if (!sound_) {
            fail();
        }
        sf_command(sound_.get(), SFC_RF64_AUTO_DOWNGRADE, nullptr, SF_TRUE);
    }

    void write(std::span<const float> values) {
        if (sf_write_float(sound_.get(), values.data(), std::ssize(values)) != std::ssize(values)) {
            fail();
        }
    }

    // Nothing can be written after either of these.
    void write_header() { sound_.reset(); }
    void finish() {
        write_header();
        file_.sync();
    }

private:
    [[noreturn]] void fail() const {
        throw Error(fmt::format("cannot write {}: {}", file_.name(), sf_strerror(sound_.get())));
    }

    Descriptor file_;
    std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> sound_{nullptr, sf_close};
};

class WavOutput final : public Screen {
public:
    WavOutput(const JobContext& job, Descriptor file, const BeamSettings& beam, SampleFormat format)
        : Screen(job), beam_(beam), file_(std::move(file), beam, format) {}

private:
    void show(Picture picture, const Frame& frame) override {
        if (timeline_.length() + frame.hold.value_or(0) > max_recording_seconds) {
            throw Error(
                fmt::format("the recording passes the limit of {} seconds", max_recording_seconds));
        }
        timeline_.add(frame);
        if (timeline_.size() > 1) {
            end_frame_at(timeline_.start(timeline_.size() - 1));
        }
        states_time_ = frame.hold.has_value();
        sweep_ = make_sweep(std::move(picture), beam_, page(), job().budget);
        note_sweep(sweep_, beam_);
    }

    // Every frame is swept at least once, with one exception: a frame that states its duration is
    // left out if earlier sweeps have already run past its end. Otherwise an animation of detailed
    // frames would last longer than it says.
    void end_frame_at(double seconds) {
        if (job().drops_frames) {
            repeat_until(seconds, false);
        } else if (states_time_ && written_ != 0 && written_ >= values_in(seconds)) {
            note_left_out();
            is_behind_ = true;
        } else {
            repeat_until(seconds, true);
        }
    }

    // A recording that is interrupted is a valid, shorter file. It is not synced, because gigabytes
    // may be waiting for the disk.
    void close() override {
        try {
            const double length =
                std::max(timeline_.length(), beam_.duration.value_or(usual_duration));
            if (is_behind_ && states_time_) {
                fill_until(length);
            } else {
                repeat_until(length, true);
            }
        } catch (const Interrupted&) {
            file_.write_header();
            throw;
        }
        file_.finish();
    }

    std::uint64_t values_in(double seconds) const {
        return std::llround(seconds * static_cast<double>(beam_.rate)) * beam_.channels;
    }

    // Repeats the sweep until exactly that time, and cuts the last sweep short.
    void fill_until(double seconds) {
        if (written_ >= values_in(seconds)) {
            note_left_out();
        }
        while (written_ < values_in(seconds)) {
            const std::uint64_t left = values_in(seconds) - written_;
            write(std::min<std::uint64_t>(left, sweep_.values.size()), static_cast<double>(left));
        }
    }

    // Repeats whole sweeps, and stops at the end that is nearest to that time.
    void repeat_until(double seconds, bool at_least_once) {
        const double values_wanted = seconds * static_cast<double>(beam_.rate * beam_.channels);
        while (std::exchange(at_least_once, false) ||
               static_cast<double>(2 * written_ + sweep_.values.size()) < 2 * values_wanted) {
            write(sweep_.values.size(), values_wanted - static_cast<double>(written_));
        }
    }

    void write(std::size_t count, double values_left) {
        file_.write(std::span(sweep_.values).first(count));
        written_ += count;
        if (values_left - static_cast<double>(count) > most_cheap_values) {
            job().budget.check();
        }
    }

    BeamSettings beam_;
    WavFile file_;
    Timeline timeline_;
    Sweep sweep_ = idle_sweep(beam_);
    std::uint64_t written_ = 0;
    bool states_time_ = false;  // the frame in sweep_ has said how long it lasts
    bool is_behind_ = false;    // frames have been left out
};

class WavDevice final : public ScreenDevice<FileDevice> {
public:
    WavDevice(std::filesystem::path folder, const BeamSettings& beam, SampleFormat format)
        : ScreenDevice(std::move(folder)), beam_(beam), format_(format) {}

    std::unique_ptr<Output> open(const JobContext& job) const override {
        return std::make_unique<WavOutput>(job, job.create_file(folder(), ".wav"), beam_, format_);
    }

private:
    BeamSettings beam_;
    SampleFormat format_;
};

}  // namespace

AnyDevice make_wav_device(std::filesystem::path folder, const BeamSettings& beam,
                          SampleFormat format) {
    return std::make_shared<WavDevice>(std::move(folder), beam, format);
}

}  // namespace plotd::scope
