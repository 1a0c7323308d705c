#include "plotd/drivers/scope/settings.hpp"

#include <cmath>

namespace plotd::scope {

Deflection Deflection::read(TableReader& options) {
    Deflection deflection;
    const double gain = options.get<double>("gain");
    for (const std::size_t axis : {0, 1}) {
        const std::string ending = axis == 0 ? "-x" : "-y";
        const double sign = options.get<bool>("invert" + ending) ? -1 : 1;
        deflection.gain_[axis] = sign * gain * options.get<double>("gain" + ending);
        deflection.offset_[axis] = options.get<double>("offset" + ending);
    }
    deflection.turn_ = direction_at(options.get<double>("rotation"));
    deflection.swaps_ = options.get<bool>("swap");
    return deflection;
}

Deflection Deflection::for_page(Size page) const {
    Deflection deflection = *this;
    deflection.centre_ = Rect::of(page).centre();
    deflection.scale_ = 2 / std::max(page.width, page.height);
    return deflection;
}

ScreenSettings ScreenSettings::read(TableReader& options) {
    return {Deflection::read(options), options.get<double>("refresh"), options.is("order", "keep")};
}

BeamSettings BeamSettings::read(TableReader& options) {
    BeamSettings beam{ScreenSettings::read(options)};
    beam.rate = std::lround(options.get<double>("rate"));
    beam.channels = std::lround(options.get<double>("channels"));
    beam.least_refresh = options.get<double>("min-refresh");
    if (options.is_given("min-refresh") && beam.least_refresh > beam.refresh) {
        throw OptionError("min-refresh", "cannot be above `refresh`");
    }
    beam.least_refresh = std::min(beam.least_refresh, beam.refresh);
    beam.duration = options.find<double>("duration");
    beam.jump = std::lround(options.get<double>("jump"));
    beam.coupling_hz = options.get<double>("coupling-hz");
    beam.dims_by_speed = options.is("intensity", "speed");

    const auto samples_of = [&](std::string_view key) {
        return options.get<double>(key) * 1e-6 * static_cast<double>(beam.rate);
    };
    beam.dwell = samples_of("dwell-us");
    beam.dot = std::max(1L, std::lround(samples_of("dot-us")));
    if (beam.has_z()) {
        beam.settle = std::max(1L, std::lround(samples_of("settle-us")));
        beam.z_delay = std::lround(options.get<double>("z-delay"));
        beam.z_is_negative = options.is("z-polarity", "negative");
    } else {
        for (const char* key : {"settle-us", "z-delay", "z-polarity"}) {
            if (options.is_given(key)) {
                throw OptionError(key, "needs channels=3");
            }
        }
    }
    if (beam.samples_at(beam.refresh) < 32) {
        throw OptionError("refresh", "leaves fewer than 32 samples for a sweep; raise the rate");
    }
    return beam;
}

std::size_t BeamSettings::samples_at(double hertz) const {
    return std::lround(static_cast<double>(rate) / hertz);
}

}  // namespace plotd::scope
