#include "plotd/drivers/gcode/instructions.hpp"

#include <fmt/format.h>

#include "plotd/drivers/pen_plotter.hpp"
#include "plotd/protocol/base/decimal.hpp"

namespace plotd::gcode {

Instructions::Instructions(const Settings& settings, std::string& out)
    : settings_(settings),
      motion_(settings.motion(settings.default_page())),
      out_(out),
      drawing_feed_(settings.feed),
      down_(settings.down) {}

void Instructions::start_job(const Sheet& sheet) {
    if (const std::optional<PagePoint> place = park_place(sheet, settings_.desk)) {
        park_ = sheet.to_units(*place);
    }
    start_over();
    put_own_lines(Controller::Moment::start, settings_.lines_for(Controller::Moment::start, 0));
}

void Instructions::start_over() {
    put("G21");
    put("G90");
    lift();
}

void Instructions::put_own_lines(Controller::Moment moment, const std::vector<std::string>& lines) {
    for (const std::string& line : lines) {
        put(line);
        modal_feed_.reset();
        destination_ = {};
    }
    if (!lines.empty() && moment != Controller::Moment::end) {
        const int pieces = std::exchange(z_pieces_, 1);
        start_over();
        z_pieces_ = pieces;
    }
}

// Only the pen's number is written: a label could hold bytes that a controller acts on.
void Instructions::select_pen(const Pen& pen) {
    use_pen(pen);
    const std::uint32_t before = std::exchange(pen_, pen.number);
    const Stops stops = std::exchange(stops_, pen.stops);
    const bool is_change = before != 0 && before != pen.number;
    const bool pauses = stops.pauses != stops_.pauses || (is_change && settings_.pause_for_pens);
    if (before != pen.number) {
        put(fmt::format("; pen {}", pen.number));
    }
    if (park_ && (pauses || is_change)) {
        travel(*park_);
    }
    if (is_change) {
        ++pen_changes_;
        put_own_lines(Controller::Moment::change,
                      settings_.lines_for(Controller::Moment::change, pen.number));
    }
    if (pauses) {
        put("M0");
    }
    put_dwell(stops_.seconds - stops.seconds);
}

void Instructions::end_job() {
    travel({0, 0});
    put_own_lines(Controller::Moment::end, settings_.lines_for(Controller::Moment::end, pen_));
    // M2 switches the spindle output off, which would drop a pen that hangs on it.
    if (!settings_.is_marlin() && settings_.lift == PenLift::z) {
        put("M2");
    }
}

void Instructions::use_pen(const Pen& pen) {
    down_ = pen.height ? *pen.height * settings_.servo_factor : settings_.down;
    has_own_height_ = pen.height.has_value();
    drawing_feed_ = pen.speed ? std::clamp(*pen.speed * 60, 1.0, 1e6) : settings_.feed;
}

void Instructions::lift() {
    const std::optional<Hop> hop = std::exchange(hop_, std::nullopt);
    if (!hop || hop->height != settings_.up) {
        raise_z(hop ? hop->height : down_, settings_.up);
    }
    set_pen(settings_.up, settings_.up_commands, settings_.dwell);
}

void Instructions::rest_pen() {
    if (destination_.z != 0) {
        raise_z(settings_.up, 0);
    }
}

bool Instructions::lift_quickly(MachinePoint from, MachinePoint to) {
    if (!settings_.contact || has_own_height_) {
        return false;
    }
    const double length = units_between(from, to) / 1000;
    if (const std::optional<ServoHops> servo = settings_.servo_hops()) {
        hop_ = length > servo->short_hop ? Hop{from, to, settings_.up, servo->landed_from_top}
                                         : Hop{from, to, settings_.servo_hover(), servo->landed};
        set_pen(hop_->height, {}, servo->clear);
        return true;
    }
    const ZHop shape = ZHop::plan(motion_, length);
    hop_ = Hop{from, to, z_of(shape.height), settings_.dwell, shape};
    raise_z(down_, hop_->height);
    put_dwell(settings_.dwell);
    return true;
}

void Instructions::lower() {
    const std::optional<Hop> hop = std::exchange(hop_, std::nullopt);
    move_z("G1 Z", hop ? hop->height : settings_.up, down_, settings_.z_feed);
    set_pen(down_, settings_.down_commands, hop ? hop->landing_seconds : settings_.dwell);
}

double Instructions::z_of(double height) const {
    return down_ + std::copysign(height, settings_.up - down_);
}

void Instructions::raise_z(double from, double to) {
    move_z("G0 Z", from, to,
           settings_.is_marlin() ? std::optional(settings_.z_feed) : std::nullopt);
}

void Instructions::move_z(std::string_view code, double from, double to,
                          std::optional<double> feed) {
    if (settings_.lift != PenLift::z) {
        return;
    }
    const double share = std::abs((to - from) / (settings_.up - down_));
    const int pieces = std::max(1, static_cast<int>(std::ceil(share * z_pieces_ - 1e-6)));
    for (int piece = 1; piece <= pieces; ++piece) {
        destination_.z = std::lerp(from, to, static_cast<double>(piece) / pieces);
        out_.append(code).append(decimal(*destination_.z + settings_.z_shift));
        end_move(feed);
    }
}

// Neither firmware waits for a servo to arrive, and Marlin does not even wait for motion to end.
void Instructions::set_pen(double value, const std::vector<std::string>& commands, double dwell) {
    if (settings_.lift == PenLift::servo && settings_.is_marlin()) {
        put("M400");
        put(fmt::format("M280 P{} S{}", settings_.servo, decimal(value)));
    } else if (settings_.lift == PenLift::servo) {
        put("M3 S" + decimal(value));
    }
    for (const std::string& command : commands) {
        put(command);
        modal_feed_.reset();
        // The operator's own G-code may move the carriage anywhere.
        if (command.find_first_of("XYxy") != std::string::npos) {
            destination_ = {};
        }
    }
    put_dwell(dwell);
}

void Instructions::put_dwell(double seconds) {
    if (seconds > 0) {
        put("G4 P" + decimal(settings_.is_marlin() ? std::round(seconds * 1000) : seconds));
    }
}

void Instructions::travel(MachinePoint point) {
    if (!hop_ || !hop_->shape || hop_->shape->ramp == 0) {
        put_move("G0 X", point);
        return end_travel();
    }
    const ZHop shape = *hop_->shape;
    const double along = units_between(hop_->from, point) / 1000;
    shape.for_each_corner([&](double corner) {
        const auto part_way = [&](std::int64_t from, std::int64_t to) {
            return from + nearest_whole(static_cast<double>(to - from) * corner / shape.length);
        };
        if (hop_->travelled < corner && corner < along) {
            travel_in_hop({part_way(hop_->from.x, hop_->to.x), part_way(hop_->from.y, hop_->to.y)},
                          corner);
        }
    });
    travel_in_hop(point, along);
    if (point == hop_->to) {
        hop_->shape.reset();
    }
}

void Instructions::travel_in_hop(MachinePoint point, double along) {
    hop_->travelled = along;
    destination_.z = hop_->height = z_of(hop_->shape->height_at(along));
    put_move("G0 X", point);
    out_.append(" Z").append(decimal(hop_->height + settings_.z_shift));
    end_travel();
}

// Grbl's G0 runs at the machine's top rate. Marlin's runs at the last feed.
void Instructions::end_travel() {
    end_move(settings_.is_marlin() ? std::optional(settings_.travel_feed) : std::nullopt);
}

void Instructions::line(MachinePoint point) {
    put_move("G1 X", point);
    end_move(drawing_feed_);
}

void Instructions::put_move(std::string_view code, MachinePoint point) {
    out_.append(code).append(thousandths(point.x)).append(" Y").append(thousandths(point.y));
    destination_.x = static_cast<double>(point.x) / 1000;
    destination_.y = static_cast<double>(point.y) / 1000;
}

void Instructions::end_move(std::optional<double> feed) {
    if (feed && feed != std::exchange(modal_feed_, feed)) {
        out_ += " F" + decimal(*feed);
    }
    out_ += '\n';
}

void Instructions::put(std::string_view line) {
    out_.append(line).append("\n");
}

std::vector<std::string> Instructions::warnings() const {
    const bool has_own_change = settings_.has_own_lines(Controller::Moment::change);
    if (settings_.pause_for_pens || pen_changes_ == 0 || has_own_change) {
        return {};
    }
    return {fmt::format("pen-change=off: {} changes of pen were left out", pen_changes_)};
}

}  // namespace plotd::gcode
