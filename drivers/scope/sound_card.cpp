// Sound cards, through PortAudio.
#include <alsa/asoundlib.h>
#include <fmt/format.h>
#include <jack/jack.h>
#include <pa_linux_alsa.h>
#include <portaudio.h>

#include <future>
#include <mutex>
#include <thread>

#include "plotd/drivers/scope/card_names.hpp"
#include "plotd/drivers/scope/outlet.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd::scope {
namespace {

using namespace std::chrono_literals;

constexpr auto longest_silence = 2s;

// PortAudio's state is the process's, and its calls are not safe from two threads at once.
std::mutex portaudio_mutex;
bool has_lost_jack = false;

// PortAudio prints its failed checks and has no switch for that, so `stderr` leads nowhere during
// its calls. The log holds on to the real stream.
class SilencedStderr {
public:
    SilencedStderr() {
        static std::FILE* const nowhere = ::fopencookie(nullptr, "w", {});
        stderr = nowhere != nullptr ? nowhere : real_;
    }
    SilencedStderr(const SilencedStderr&) = delete;
    SilencedStderr& operator=(const SilencedStderr&) = delete;
    ~SilencedStderr() { stderr = real_; }

private:
    std::FILE* real_ = stderr;
};

// Any PortAudio call may hang when a sound server goes, so the calls are made on a thread that can
// be abandoned.
template <class Work>
auto with_portaudio(Work work, std::chrono::seconds timeout) {
    std::packaged_task<decltype(work())()> task([work = std::move(work)]() mutable {
        const std::lock_guard lock(portaudio_mutex);
        const SilencedStderr silenced;
        return work();
    });
    auto result = task.get_future();
    std::thread(std::move(task)).detach();
    if (result.wait_for(timeout) != std::future_status::ready) {
        throw Error("the sound system does not answer");
    }
    return result.get();
}

void check(PaError code, std::string_view action) {
    if (code < 0) {
        throw Error(fmt::format("cannot {}: {}", action,
                                code == paUnanticipatedHostError
                                    ? Pa_GetLastHostErrorInfo()->errorText
                                    : Pa_GetErrorText(code)));
    }
}

void ignore_alsa(const char* /*file*/, int /*line*/, const char* /*function*/, int /*code*/,
                 const char* /*format*/, ...) {}

// PortAudio looks for cards when the first of these is made.
struct Initialisation {
    Initialisation() {
        const auto ignore = [](const char* /*message*/) {};
        snd_lib_error_set_handler(ignore_alsa);
        jack_set_error_function(ignore);
        jack_set_info_function(ignore);
        check(Pa_Initialize(), "start PortAudio");
    }
    Initialisation(const Initialisation&) = delete;
    Initialisation& operator=(const Initialisation&) = delete;
    ~Initialisation() { Pa_Terminate(); }
};

std::vector<PaDeviceIndex> stereo_cards() {
    std::vector<PaDeviceIndex> cards;
    for (PaDeviceIndex card = 0; card < Pa_GetDeviceCount(); ++card) {
        if (Pa_GetDeviceInfo(card)->maxOutputChannels >= 2) {
            cards.push_back(card);
        }
    }
    return cards;
}

std::vector<std::string> stereo_card_names() {
    std::vector<std::string> names;
    for (const PaDeviceIndex card : stereo_cards()) {
        names.emplace_back(Pa_GetDeviceInfo(card)->name);
    }
    return names;
}

PaDeviceIndex find_card(const std::string& name) {
    const std::vector<std::string> names = stereo_card_names();
    if (name == "default" && std::ranges::count(names, name) == 0 &&
        Pa_GetDefaultOutputDevice() != paNoDevice) {
        return Pa_GetDefaultOutputDevice();
    }
    const std::vector<std::size_t> like = cards_called(name, names);
    if (like.size() != 1) {
        throw Error(fmt::format("{} sound card is called {}; {}",
                                like.empty() ? "no" : "more than one", quote(name),
                                names.empty() ? "none was found, so plug one in or start JACK"
                                              : "there are " + join(names)));
    }
    return stereo_cards().at(like.front());
}

// Made and destroyed inside with_portaudio.
class Stream {
public:
    Stream(const std::string& name, double latency, const BeamSettings& beam,
           std::shared_ptr<Player> player)
        : player_(std::move(player)), channels_(beam.channels) {
        const PaStreamParameters output{find_card(name), static_cast<int>(channels_), paFloat32,
                                        latency, nullptr};
        const PaHostApiTypeId system =
            Pa_GetHostApiInfo(Pa_GetDeviceInfo(output.device)->hostApi)->type;
        is_jack_ = system == paJACK;
        if (is_jack_ && has_lost_jack) {
            throw Error("PortAudio cannot return to a JACK server that it has lost; restart plotd");
        }
        const auto rate = static_cast<double>(beam.rate);
        const std::string action =
            fmt::format("play {} channels at {} Hz on {}", channels_, rate, quote(name));
        PaStream* stream = nullptr;
        // With paClipOff, +1.0 would overflow to -1.0 on a card that takes 32-bit integers.
        check(Pa_OpenStream(&stream, nullptr, &output, rate, paFramesPerBufferUnspecified,
                            paDitherOff, fill, this),
              action);
        stream_.reset(stream);
        if (system == paALSA) {
            // Without permission for real-time scheduling, PortAudio plays at ordinary priority.
            PaAlsa_EnableRealtimeScheduling(stream, 1);
        }
        player_->expect_bursts_of(static_cast<std::size_t>(latency * rate) * channels_);
        check(Pa_StartStream(stream), action);
    }

    bool is_lost_jack() const { return is_jack_ && Pa_IsStreamActive(stream_.get()) != 1; }

private:
    static int fill(const void* /*input*/, void* output, unsigned long samples,
                    const PaStreamCallbackTimeInfo* /*time*/, PaStreamCallbackFlags flags,
                    void* self) {
        const Stream& stream = *static_cast<Stream*>(self);
        stream.player_->underruns += (flags & paOutputUnderflow) != 0 ? 1 : 0;
        stream.player_->render({static_cast<float*>(output), samples * stream.channels_});
        return paContinue;
    }

    Initialisation initialisation_;
    std::shared_ptr<Player> player_;
    std::size_t channels_;
    bool is_jack_ = false;
    std::unique_ptr<PaStream, PaError (*)(PaStream*)> stream_{nullptr, Pa_CloseStream};
};

class SoundCard final : public Outlet {
public:
    SoundCard(std::string name, std::unique_ptr<Stream> stream, const Player& player)
        : name_(std::move(name)), stream_(std::move(stream)), player_(player) {}

    ~SoundCard() override {
        auto close = [stream = std::move(stream_)]() mutable {
            if (stream->is_lost_jack()) {  // closing would wait ten minutes for the server
                has_lost_jack = true;
                std::ignore = stream.release();
            }
            stream.reset();
        };
        try {
            with_portaudio(std::move(close), 1s);
        } catch (const std::exception&) {
            // It is left to the thread that hangs in it.
        }
    }

    std::optional<std::string> fault() const override {
        if (Player::Clock::now() - std::max(player_.last_rendered(), opened_) < longest_silence) {
            return std::nullopt;
        }
        return fmt::format("the sound card {} has stopped taking samples. Check it, or its server.",
                           quote(name_));
    }

private:
    std::string name_;
    std::unique_ptr<Stream> stream_;
    const Player& player_;
    Player::Clock::time_point opened_ = Player::Clock::now();
};

}  // namespace

std::unique_ptr<Outlet> open_sound_card(const std::string& name, double latency,
                                        const BeamSettings& beam,
                                        const std::shared_ptr<Player>& player) {
    const auto open = [=] { return std::make_unique<Stream>(name, latency, beam, player); };
    return std::make_unique<SoundCard>(name, with_portaudio(open, 10s), *player);
}

std::vector<DeviceReport> scan_sound_cards() {
    const auto scan = [] {
        const Initialisation initialisation;
        const std::vector<std::string> names = stereo_card_names();
        std::vector<DeviceReport> reports;
        for (const PaDeviceIndex card : stereo_cards()) {
            const PaDeviceInfo& info = *Pa_GetDeviceInfo(card);
            const DeviceUri uri{"scope",
                                "audio/" + lasting_card_name(info.name, names),
                                {{"rate", fmt::format("{:.0f}", info.defaultSampleRate)}}};
            reports.push_back(
                {.name = printable(info.name),
                 .driver = uri.driver,
                 .state = "found",
                 .uri = printable(to_string(uri)),
                 .note = fmt::format("{}, {} channels", Pa_GetHostApiInfo(info.hostApi)->name,
                                     info.maxOutputChannels)});
        }
        return reports;
    };
    return with_portaudio(scan, 10s);
}

}  // namespace plotd::scope
