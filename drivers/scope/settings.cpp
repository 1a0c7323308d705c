#include "plotd/drivers/scope/settings.hpp"

#include <cmath>

namespace plotd::scope {
namespace {

std::optional<std::ptrdiff_t> read_whole(OptionReader& options, std::string_view key, double least,
                                         double most) {
    const std::optional<double> number = options.number(key, least, most);
    if (number && *number != std::floor(*number)) {
        throw OptionError(key, "must be a whole number");
    }
    return number ? std::optional(static_cast<std::ptrdiff_t>(*number)) : std::nullopt;
}

}  // namespace

Deflection Deflection::read(OptionReader& options) {
    Deflection deflection;
    const double gain = options.number("gain", 0.001, 100).value_or(1);
    for (const std::size_t axis : {0, 1}) {
        const std::string ending = axis == 0 ? "-x" : "-y";
        const double sign = options.flag("invert" + ending).value_or(false) ? -1 : 1;
        deflection.gain_[axis] =
            sign * gain * options.number("gain" + ending, 0.001, 100).value_or(1);
        deflection.offset_[axis] = options.number("offset" + ending, -1, 1).value_or(0);
    }
    deflection.swaps_ = options.flag("swap").value_or(false);
    return deflection;
}

Deflection Deflection::for_page(Size page) const {
    Deflection deflection = *this;
    deflection.centre_ = Rect::of(page).centre();
    deflection.scale_ = 2 / std::max(page.width, page.height);
    return deflection;
}

ScreenSettings ScreenSettings::read(OptionReader& options) {
    return {Deflection::read(options), options.number("refresh", 1, 1000).value_or(60),
            options.choice<bool>("order", {{"shortest", false}, {"keep", true}})};
}

BeamSettings BeamSettings::read(OptionReader& options) {
    BeamSettings beam{ScreenSettings::read(options)};
    beam.rate = read_whole(options, "rate", 8000, 1'536'000).value_or(beam.rate);
    beam.channels = read_whole(options, "channels", 2, 3).value_or(beam.channels);
    beam.least_refresh = options.number("min-refresh", 1, beam.refresh)
                             .value_or(std::min(beam.least_refresh, beam.refresh));
    beam.duration = options.number("duration", 0, 86'400);
    beam.jump = read_whole(options, "jump", 1, 16).value_or(beam.jump);
    beam.coupling_hz = options.number("coupling-hz", 0, 100).value_or(0);

    const auto samples_of = [&](std::string_view key, double usual_microseconds) {
        return options.number(key, 0, 1000).value_or(usual_microseconds) * 1e-6 *
               static_cast<double>(beam.rate);
    };
    beam.dwell = samples_of("dwell-us", 60);
    beam.dot = std::max(1L, std::lround(samples_of("dot-us", 100)));
    if (beam.has_z()) {
        beam.settle = std::max(1L, std::lround(samples_of("settle-us", 40)));
        beam.z_delay = read_whole(options, "z-delay", -64, 64).value_or(0);
        beam.z_is_negative =
            options.choice<bool>("z-polarity", {{"positive", false}, {"negative", true}});
        beam.dims_by_speed = options.choice<bool>("intensity", {{"z", false}, {"speed", true}});
    } else {
        for (const char* key : {"settle-us", "z-delay", "z-polarity"}) {
            if (options.text(key)) {
                throw OptionError(key, "needs channels=3");
            }
        }
        options.choice<bool>("intensity", {{"speed", true}});
    }
    if (beam.samples_at(beam.refresh) < 32) {
        throw OptionError("refresh", "leaves fewer than 32 samples for a sweep; raise the rate");
    }
    return beam;
}

std::size_t BeamSettings::samples_at(double hertz) const {
    return std::lround(static_cast<double>(rate) / hertz);
}

SampleFormat read_sample_format(OptionReader& options) {
    return options.choice<SampleFormat>(
        "format",
        {{"f32", SampleFormat::f32}, {"s16", SampleFormat::s16}, {"s24", SampleFormat::s24}});
}

}  // namespace plotd::scope
