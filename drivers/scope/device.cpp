#include "plotd/drivers/scope/device.hpp"

namespace plotd::scope {
namespace {

constexpr std::string_view audio_prefix = "audio/";

bool names_sound_card(std::string_view target) {
    return target == "audio" || target.starts_with(audio_prefix);
}

AnyDevice make_device(DeviceSetup& setup) {
    const BeamSettings beam = BeamSettings::read(setup.options);
    const std::string target = setup.target;
    if (names_sound_card(target)) {
        const std::string name =
            target.size() > audio_prefix.size() ? target.substr(audio_prefix.size()) : "default";
        const double latency = setup.options.get<double>("latency");
        return make_live_device(
            beam, [=](const auto& player) { return open_sound_card(name, latency, beam, player); });
    }
    const SampleFormat format = setup.options.choice<SampleFormat>("format");
    std::error_code ignored;
    if (std::filesystem::is_fifo(target, ignored) ||
        std::filesystem::is_character_file(target, ignored)) {
        return make_live_device(
            beam, [=](const auto& player) { return open_pipe(target, format, player); });
    }
    return make_wav_device(setup.folder(), beam, format);
}

}  // namespace

const Driver driver{.name = "scope",
                    .options = option_table,
                    .make = make_device,
                    .scan_own_targets = scan_sound_cards,
                    .is_own_target = names_sound_card};

}  // namespace plotd::scope
