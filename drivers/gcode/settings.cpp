#include "plotd/drivers/gcode/settings.hpp"

#include <boost/algorithm/string/replace.hpp>

#include "plotd/drivers/gcode/device.hpp"
#include "plotd/drivers/kit/profiles/profile_file.hpp"
#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd::gcode {
namespace {

constexpr auto built_in_profiles = std::to_array<BuiltInProfile>({
#include "gcode_profiles.inc"
});

// The options that suit a kind of machine. `model` is a .toml file, or the name of a profile. The
// user's own are in the folder `gcode` within `user_folder`, and come before the built-in ones.
Options load_profile(std::string_view model, const std::filesystem::path& user_folder) {
    const std::filesystem::path folder = user_folder.empty() ? user_folder : user_folder / "gcode";
    const ProfileFile file = find_profile(model, folder, built_in_profiles);
    TomlReader table(file.document);
    Options options;
    for (const std::string& key : table.keys()) {
        if (key == "model" || std::ranges::count(option_table(), key, &OptionSpec::name) == 0) {
            table.fail(key, "is not an option that a G-code profile can set");
        }
        options[key] = table.scalar(key);
    }
    return options;
}

std::vector<std::string> read_commands(TableReader& options, std::string_view key) {
    const auto commands = options.parse(key, parse_commands);
    if (!commands || commands->empty()) {
        throw OptionError(key, "pen=custom needs the G-code for both `up` and `down`");
    }
    return *commands;
}

void read_pen_lift(TableReader& options, Settings& settings) {
    settings.lift = options.choice<PenLift>("pen");
    settings.dwell = options.get<double>("dwell");
    if (settings.lift == PenLift::custom) {
        settings.up_commands = read_commands(options, "up");
        settings.down_commands = read_commands(options, "down");
        return;
    }
    settings.up = options.get<double>("up");
    settings.down = options.get<double>("down");
    settings.has_default_heights = !options.is_given("up") && !options.is_given("down");
    if (settings.up == settings.down) {
        throw OptionError("up", "must differ from `down`");
    }
    settings.contact = Contact::read(options, settings.down, settings.up,
                                     std::abs(settings.up - settings.down) / 6);
    if (settings.lift == PenLift::z) {
        settings.z_feed = options.get<double>("z-feed");
    } else {
        settings.servo = static_cast<int>(options.get<double>("servo"));
        settings.servo_scale =
            settings.is_marlin() ? std::nullopt : options.find<double>("servo-scale");
    }
}

AxisRange parse_axis_range(std::string_view text) {
    const std::vector<std::string_view> ends = split(text, ',');
    const auto end = [&](std::size_t i) { return checked_range(parse_number(ends[i]), -1e6, 1e6); };
    if (ends.size() != 2 || end(0) >= end(1)) {
        throw Error(quote(text) + " is not a lower and a higher number, such as -300,0");
    }
    return {end(0), end(1)};
}

void read_axis_ranges(TableReader& options, Settings& settings) {
    settings.ranges = {options.parse("x-range", parse_axis_range),
                       options.parse("y-range", parse_axis_range),
                       options.parse("z-range", parse_axis_range)};
    if (settings.ranges[0].has_value() != settings.ranges[1].has_value()) {
        throw OptionError(settings.ranges[0] ? "x-range" : "y-range",
                          "`x-range` and `y-range` must be given together");
    }
}

void read_machine(DeviceSetup& setup, Settings& settings) {
    TableReader& options = setup.options;
    constexpr std::array<std::size_t, 4> planner_blocks{15, 16, 100, 16};
    settings.planner_blocks = planner_blocks.at(static_cast<std::size_t>(settings.firmware));
    settings.top_rate =
        Vector3{1, 1, 1} * (settings.is_marlin() ? MotionModel::unlimited
                                                 : std::max(settings.travel_feed, settings.feed));
    settings.path_acceleration = options.get<double>("acceleration");
    settings.acceleration = Vector3{1, 1, 1} * (settings.is_marlin() ? MotionModel::unlimited
                                                                     : settings.path_acceleration);
    settings.junction_deviation = options.get<double>("junction-deviation");
    settings.link = LinkSettings::read(setup.target, options, setup.was_machine);
    if (settings.link) {
        settings.boot_wait =
            options.find<double>("boot-wait").value_or(settings.link->is_tcp() ? 0 : 2);
        settings.endstops = options.find<bool>("endstops");
        settings.holds_motors = options.find<bool>("hold-motors");
        settings.homes_z = settings.is_marlin() && options.get<bool>("home-z");
        if (const std::optional<double> blocks = options.find<double>("planner")) {
            settings.given_planner = settings.planner_blocks = static_cast<std::size_t>(*blocks);
        }
    }
    if (settings.link && !settings.is_marlin()) {
        read_axis_ranges(options, settings);
    }
}

}  // namespace

Settings Settings::read(DeviceSetup& setup) {
    // In the order of the choices of `origin`.
    constexpr auto origins =
        std::to_array<BedPoint>({{0, 0}, {1, 0}, {0, 1}, {1, 1}, {0.5, 0.5}, {0.5, 0.5}});
    TableReader& options = setup.options;
    const auto load = [&](std::string_view model) {
        return load_profile(model, setup.profile_folder);
    };
    const bool is_feed_given = options.is_given("feed") && !options.is_given("speed");
    options.add_presets(options.parse("model", load).value_or(Options{}));
    Settings settings;
    settings.firmware = options.choice<Firmware>("firmware");
    read_pen_lift(options, settings);
    settings.feed = options.get<double>("feed");
    if (const std::optional<double> speed = options.find<double>("speed");
        speed && !is_feed_given) {
        settings.feed = *speed * 60;
    }
    settings.travel_feed = options.get<double>("travel-feed");
    settings.pause_for_pens = options.is("pen-change", "pause");
    settings.bed = options.find<Size>("size");
    settings.origin = origins.at(options.choice("origin"));
    settings.origin_name = options.get<std::string>("origin");
    settings.axes = {options.is("x-axis", "right") ? 1.0 : -1.0,
                     options.is("y-axis", "up") ? 1.0 : -1.0};
    settings.may_turn = options.get<bool>("turn");
    settings.desk = Desk::read(options);
    read_machine(setup, settings);
    const auto parse_own = [&](std::string_view text) {
        std::vector<std::string> lines = parse_commands(text);
        if (settings.link) {
            check_for_machine(lines);
        }
        return lines;
    };
    std::ranges::transform(
        std::array{"start-lines", "change-lines", "end-lines"}, settings.own_lines.begin(),
        [&](const char* key) {
            return options.parse(key, parse_own).value_or(std::vector<std::string>());
        });
    return settings;
}

MotionModel Settings::motion(Size page) const {
    const Sheet sheet(*this, page);
    const auto along_page = [&](Vector3 v) {
        return sheet.placement().is_turned() ? Vector3{v.y, v.x, v.z} : v;
    };
    MotionModel model{.junction_deviation = junction_deviation,
                      .look_ahead = planner_blocks,
                      .home = sheet.home()};
    model.drawing.speed = feed / 60;
    model.z_travel = lift == PenLift::z ? std::abs(up - down) : 0;
    model.z_down.speed = lift == PenLift::z ? z_feed / 60 : MotionModel::unlimited;
    model.axis_speed = along_page(top_rate * (1.0 / 60));
    model.axis_acceleration = along_page(acceleration);
    if (is_marlin()) {
        model.travel.speed = travel_feed / 60;
        model.z_down.speed = std::min(model.z_down.speed, model.axis_speed.z);
        model.z_up = model.z_down;
        for (MotionModel::Pace* pace :
             {&model.drawing, &model.travel, &model.z_up, &model.z_down}) {
            pace->acceleration = path_acceleration;
        }
    }
    const auto actual_dwell = [&](double seconds) {
        constexpr double grbl_step = 0.05;
        return is_marlin() ? seconds : std::ceil(seconds / grbl_step - 1e-6) * grbl_step;
    };
    model.pen_delay = actual_dwell(dwell);
    model.z_hops = lift == PenLift::z ? contact : std::nullopt;
    if (const std::optional<ServoHops> hops = servo_hops()) {
        model.servo_hops = {.short_hop = hops->short_hop,
                            .clear = actual_dwell(hops->clear),
                            .landed = actual_dwell(hops->landed),
                            .landed_from_top = actual_dwell(hops->landed_from_top)};
    }
    if (link && !link->is_tcp()) {
        model.line_time = link->seconds_to_send(is_marlin() ? 33 : 21);
        model.buffered_moves = planner_blocks;
    }
    return model;
}

// `dwell` is the time of the whole swing. A servo may spend the first part of it waiting for its
// next pulse and getting under way, so only the rest shrinks with the distance. Neither firmware
// turns a servo while the carriage moves, so there are no leads.
std::optional<ServoHops> Settings::servo_hops() const {
    if (!contact || lift != PenLift::servo) {
        return std::nullopt;
    }
    const double lag = std::min(dwell, 0.065);
    const auto seconds = [&](double share) {
        return std::min(dwell, std::ceil(std::lerp(lag, dwell, share) * 1000) / 1000);
    };
    return ServoHops{.short_hop = contact->short_hop,
                     .clear = seconds(contact->touching),
                     .landed = seconds((servo_hover() - down) / (up - down) - contact->touching),
                     .landed_from_top = seconds(1 - contact->touching)};
}

// Some firmware drops the fraction of an S, which could bring the pen nearer the paper.
double Settings::servo_hover() const {
    constexpr double rounding = 1e-6;
    const double hover = std::lerp(down, up, contact.value().hovering);
    return up > down ? std::min(std::ceil(hover - rounding), up)
                     : std::max(std::floor(hover + rounding), up);
}

std::optional<PenHeights> Settings::heights() const {
    if (lift == PenLift::custom) {
        return std::nullopt;
    }
    const AxisRange range =
        z_range.value_or(lift == PenLift::z ? AxisRange{-1000, 1000} : AxisRange{0, 100'000});
    return PenHeights{up / servo_factor, down / servo_factor, range.low, range.high};
}

bool Settings::has_own_lines(Controller::Moment moment) const {
    return !own_lines.at(static_cast<std::size_t>(moment)).empty();
}

std::vector<std::string> Settings::lines_for(Controller::Moment moment, std::uint32_t pen) const {
    std::vector<std::string> lines = own_lines.at(static_cast<std::size_t>(moment));
    for (std::string& line : lines) {
        boost::replace_all(line, "{pen}", std::to_string(pen));
    }
    return lines;
}

std::optional<std::string> Settings::pen_change_risk() const {
    if (!frees_motors || holds_motors) {
        return std::nullopt;
    }
    return "Hold the carriage still: the machine frees its motors whenever it stands, and a push "
           "would shift the later colours. `plotctl set hold-motors=on` stores $1=255 in it, so "
           "that it holds them from its next move on";
}

void Settings::check_own_moves() const {
    using enum Controller::Moment;
    for (const Controller::Moment moment : {start, change, end}) {
        if (bed) {
            placed_on_bed(lines_for(moment, 1), Sheet(*this, *bed).own_frame(std::nullopt));
        }
    }
}

MachinePoint micrometres_of(Vector3 millimetres) {
    return {nearest_whole(millimetres.x * 1000), nearest_whole(millimetres.y * 1000)};
}

Sheet::Sheet(const Settings& settings, Size page, MachinePoint origin_count)
    : bed_(settings.bed.value_or(
          Size{page.width + settings.desk.paper.x, page.height + settings.desk.paper.y})),
      origin_{settings.origin.x * bed_.width, settings.origin.y * bed_.height},
      axes_(settings.axes),
      shift_{settings.shift.x * axes_.x, settings.shift.y * axes_.y},
      origin_count_(origin_count),
      placement_(
          page, bed_,
          settings.origin.y == 1 ? Placement::Corner::top_left : Placement::Corner::bottom_left,
          settings.may_turn && settings.bed, settings.desk.paper) {}

AxisPoint Sheet::to_axes(PagePoint point) const {
    const BedPoint on_bed = placement_.to_bed(point);
    return {(on_bed.x + shift_.x - origin_.x) * axes_.x,
            (on_bed.y + shift_.y - origin_.y) * axes_.y};
}

MachinePoint Sheet::to_units(PagePoint point) const {
    const BedPoint on_bed = placement_.to_bed(point);
    const double x = (std::clamp(on_bed.x, -shift_.x, bed_.width - shift_.x) - origin_.x) * axes_.x;
    const double y =
        (std::clamp(on_bed.y, -shift_.y, bed_.height - shift_.y) - origin_.y) * axes_.y;
    const MachinePoint from_origin = micrometres_of({x, y, 0});
    return {from_origin.x + origin_count_.x, from_origin.y + origin_count_.y};
}

OwnFrame Sheet::own_frame(std::optional<PagePoint> carriage) const {
    const Rect on_page = bed();
    Rect on_axes = Rect::none();
    for (const AxisPoint corner :
         {to_axes({on_page.left, on_page.top}), to_axes({on_page.right, on_page.bottom})}) {
        on_axes.include({corner.x, corner.y});
    }
    return {{static_cast<double>(origin_count_.x) / 1000 - shift_.x * axes_.x,
             static_cast<double>(origin_count_.y) / 1000 - shift_.y * axes_.y},
            on_axes,
            carriage ? std::optional(to_axes(*carriage)) : std::nullopt};
}

PagePoint Sheet::to_page(MachinePoint point) const {
    return placement_.to_page(
        {static_cast<double>(point.x - origin_count_.x) / 1000 * axes_.x + origin_.x,
         static_cast<double>(point.y - origin_count_.y) / 1000 * axes_.y + origin_.y});
}

}  // namespace plotd::gcode
