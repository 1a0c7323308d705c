#include "plotd/drivers/ebb/settings.hpp"

#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::ebb {
namespace {

constexpr double steps_per_mm = 80;

// A motor makes at most 25,000 steps a second, which is 221 mm/s on a diagonal.
constexpr double top_speed = 200;

}  // namespace

Settings Settings::read(DeviceSetup& setup) {
    OptionReader& options = setup.options;
    // It is never a folder, so a port that is unplugged just now needs no `baud` to say so.
    Settings settings{
        LinkSettings::read(setup.target, options, 9600).value_or(LinkSettings{setup.target})};
    std::error_code ignored;
    if (setup.target.empty() || std::filesystem::is_directory(setup.target, ignored)) {
        throw Error("the ebb driver needs a serial port after the colon");
    }
    settings.link.timeout = options.number("timeout", 0.1, 3600).value_or(5);
    const Size model = options.choice<Size>("model", {{"v3", {300, 218}},
                                                      {"v2", {300, 218}},
                                                      {"a4", {300, 218}},
                                                      {"a3", {430, 297}},
                                                      {"xlx", {595, 218}},
                                                      {"minikit", {160, 101.6}},
                                                      {"b6", {190, 140}},
                                                      {"a2", {594, 432}},
                                                      {"a1", {864, 594}}});
    settings.bed = options.get("size", parse_size).value_or(model);
    const auto read_pace = [&](const std::string& prefix, MotionModel::Pace& pace) {
        pace.speed = options.get(prefix + "speed", parse_speed).value_or(pace.speed);
        if (pace.speed > top_speed) {
            throw OptionError(prefix + "speed", "the motors reach 200 mm/s at most");
        }
        pace.acceleration =
            options.number(prefix + "acceleration", 10, 1e5).value_or(pace.acceleration);
    };
    read_pace("", settings.drawing);
    read_pace("travel-", settings.travel);
    settings.cornering =
        options.length("junction-deviation", 0.0001, 1).value_or(settings.cornering);
    settings.up = options.number("up", 0, 100).value_or(settings.up);
    settings.down = options.number("down", 0, 100).value_or(settings.down);
    settings.may_turn = options.flag("turn").value_or(true);
    return settings;
}

MotionModel Settings::motion(Size page) const {
    return {.drawing = drawing,
            .travel = travel,
            .top_speed = top_speed,
            .junction_deviation = cornering,
            .look_ahead = 256,
            .pen_delay = pen_seconds(),
            .home = Sheet(*this, page).to_page({0, 0})};
}

// The axes are rounded before the belts mix them, so that no rounding leaves the bed.
MachinePoint Sheet::to_units(PagePoint point) const {
    const BedPoint on_bed = placement_.to_bed(point);
    const auto steps = [](double mm, double length) {
        return std::clamp<std::int64_t>(nearest_whole(mm * steps_per_mm), 0,
                                        static_cast<std::int64_t>(length * steps_per_mm + 1e-6));
    };
    const std::int64_t x = steps(on_bed.x, bed_.width);
    const std::int64_t y = steps(bed_.height - on_bed.y, bed_.height);
    return {x + y, x - y};
}

PagePoint Sheet::to_page(MachinePoint steps) const {
    return placement_.to_page(
        {static_cast<double>(steps.x + steps.y) / (2 * steps_per_mm),
         bed_.height - static_cast<double>(steps.x - steps.y) / (2 * steps_per_mm)});
}

}  // namespace plotd::ebb
