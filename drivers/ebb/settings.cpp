#include "plotd/drivers/ebb/settings.hpp"

#include "plotd/protocol/base/decimal.hpp"

namespace plotd::ebb {
namespace {

constexpr double steps_per_mm = 80;

constexpr Size a4_bed{300, 218};
constexpr Size a3_bed{430, 297};
constexpr Size xlx_bed{595, 218};
constexpr Size minikit_bed{160, 101.6};
constexpr Size b6_bed{190, 140};
constexpr Size a2_bed{594, 432};
constexpr Size a1_bed{864, 594};

// In the order of the choices of `model`.
constexpr std::array model_beds{a4_bed, a4_bed, a4_bed, a3_bed, xlx_bed, minikit_bed,
                                b6_bed, a2_bed, a1_bed, a4_bed, a3_bed,  a1_bed};

// A NextDraw has its homing switch on the standard servo's pin.
LiftKind read_lift_kind(TableReader& options) {
    const bool is_nextdraw = options.get<std::string>("model").starts_with("nextdraw");
    const std::optional<std::string> lift = options.find<std::string>("lift");
    if (is_nextdraw && lift == "standard") {
        throw Error("a NextDraw has a brushless pen lift, so leave out lift=standard");
    }
    return is_nextdraw || lift == "brushless" ? LiftKind::brushless : LiftKind::standard;
}

}  // namespace

Settings Settings::read(DeviceSetup& setup) {
    TableReader& options = setup.options;
    // An EBB's target is never a folder, so a missing path counts as an unplugged port even without
    // a `baud` option.
    Settings settings{LinkSettings::read(setup.target, options, setup.was_machine)
                          .value_or(LinkSettings{setup.target})};
    std::error_code ignored;
    if (setup.target.empty() || std::filesystem::is_directory(setup.target, ignored)) {
        throw Error("the ebb driver needs a serial port after the colon");
    }
    settings.link.timeout = options.get<double>("timeout");
    settings.bed = options.find<Size>("size").value_or(model_beds.at(options.choice("model")));
    settings.drawing = {options.get<double>("speed"), options.get<double>("acceleration")};
    settings.travel = {options.get<double>("travel-speed"),
                       options.get<double>("travel-acceleration")};
    settings.cornering = options.get<double>("junction-deviation");
    settings.lift = {read_lift_kind(options),        options.get<double>("up"),
                     options.get<double>("down"),    options.get<double>("extra-pen-wait"),
                     options.get<double>("up-rate"), options.get<double>("down-rate")};
    settings.lift.contact = Contact::read(options, settings.lift.down, settings.lift.up);
    settings.least_supply = nearest_whole(options.get<double>("min-supply"));
    settings.may_turn = options.get<bool>("turn");
    settings.desk = Desk::read(options);
    return settings;
}

MotionModel Settings::motion(Size page) const {
    return {.drawing = drawing,
            .travel = travel,
            .top_speed = top_speed,
            .junction_deviation = cornering,
            .look_ahead = 256,
            .pen_delay = (lift.seconds_to(PenHeight::up) + lift.seconds_to(PenHeight::down)) / 2,
            .servo_hops = lift.hops(drawing, travel),
            .home = Sheet(*this, page).to_page({0, 0})};
}

AxisPoint Sheet::to_axes(PagePoint point) const {
    const BedPoint on_bed = placement_.to_bed(point);
    return {origin_.x + on_bed.x, origin_.y + bed_.height - on_bed.y};
}

// X and Y are rounded before they are combined into the two motors' steps, so that rounding cannot
// leave the bed.
MachinePoint Sheet::to_units(PagePoint point) const {
    const BedPoint on_bed = placement_.to_bed(point);
    const auto steps = [](double mm, double origin, double length) {
        const double least = std::ceil(-origin * steps_per_mm - 1e-6);
        const double most = std::floor((length - origin) * steps_per_mm + 1e-6);
        return nearest_whole(std::max(least, std::min(mm * steps_per_mm, most)));
    };
    const std::int64_t x = steps(on_bed.x, origin_.x, bed_.width);
    const std::int64_t y = steps(bed_.height - on_bed.y, origin_.y, bed_.height);
    return {x + y, x - y};
}

PagePoint Sheet::to_page(MachinePoint steps) const {
    return placement_.to_page(
        {static_cast<double>(steps.x + steps.y) / (2 * steps_per_mm),
         bed_.height - static_cast<double>(steps.x - steps.y) / (2 * steps_per_mm)});
}

}  // namespace plotd::ebb
