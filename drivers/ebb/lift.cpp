#include "plotd/drivers/ebb/lift.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "plotd/protocol/base/decimal.hpp"

namespace plotd::ebb {
namespace {

// The board sends one pulse in each frame, and a frame has a slot of this length for each channel.
constexpr int slot_milliseconds = 3;

// Pulses are in the board's counts of 83.3 ns.
struct Servo {
    const char* pin;  // the end of an SP command
    int channels;
    double lowest_pulse;
    double highest_pulse;
    double top_rate;          // counts in each frame
    double seconds_per_cent;  // at the servo's own top speed
    double longest_lag;       // seconds

    std::int64_t pulse(double per_cent) const {
        return nearest_whole(std::lerp(lowest_pulse, highest_pulse, per_cent / 100));
    }

    std::int64_t rate(double per_cent) const {
        return std::max<std::int64_t>(1, nearest_whole(top_rate * per_cent / 100));
    }
};

const Servo& servo_of(LiftKind kind) {
    static constexpr Servo standard{"", 8, 9855, 27831, 2157.3, 0.00269, 0.045};
    static constexpr Servo brushless{",2", 1, 5400, 12600, 308, 0.00128, 0.020};
    return kind == LiftKind::brushless ? brushless : standard;
}

// How long the pen takes from one height to another, or to pass it.
struct SwingTime {
    double shortest;
    double longest;
};

// The pulse changes in steps, and the first may come at once or a whole frame later. If the servo
// is slower than the pulse, it needs its full time from that first step. If it is faster, it has
// only the last step left to follow.
SwingTime swing_time(const Lift& lift, PenHeight to, double from_per_cent, double to_per_cent) {
    const Servo& servo = servo_of(lift.kind);
    const double frame = servo.channels * slot_milliseconds / 1000.0;
    const auto rate =
        static_cast<double>(servo.rate(to == PenHeight::up ? lift.up_rate : lift.down_rate));
    const double seconds_per_count =
        servo.seconds_per_cent * 100 / (servo.highest_pulse - servo.lowest_pulse);
    const auto counts =
        static_cast<double>(std::abs(servo.pulse(to_per_cent) - servo.pulse(from_per_cent)));
    const double steps = std::max(1.0, std::ceil(counts / rate));
    const double last_step = counts - (steps - 1) * rate;
    const double shortest =
        std::max(counts * seconds_per_count, (steps - 1) * frame + last_step * seconds_per_count);
    return {shortest, servo.longest_lag + frame + shortest + lift.extra_seconds};
}

// A lead goes to the board in one write with the pen's command, and this keeps that write short. It
// also bounds the gap or the tail if the board refuses one of those moves.
double longest_lead(MotionModel::Pace pace) {
    constexpr double last_millimetres = 0.1;
    return std::max(std::sqrt(2 * last_millimetres / pace.acceleration),
                    last_millimetres / pace.speed);
}

}  // namespace

std::vector<std::string> Lift::set_up_commands() const {
    const Servo& servo = servo_of(kind);
    return {set_up_command(false),
            fmt::format("SC,5,{}", servo.pulse(down)),
            fmt::format("SC,11,{}", servo.rate(up_rate)),
            fmt::format("SC,12,{}", servo.rate(down_rate)),
            fmt::format("SC,8,{}", servo.channels),
            fmt::format("SC,9,{}", slot_milliseconds)};
}

std::string Lift::set_up_command(bool hovers) const {
    const double height = hovers ? std::lerp(down, up, contact.value().hovering) : up;
    return fmt::format("SC,4,{}", servo_of(kind).pulse(height));
}

std::string Lift::command(PenHeight to, double seconds) const {
    return fmt::format("SP,{},{}{}", to == PenHeight::up ? 1 : 0,
                       nearest_whole(std::ceil(seconds * 1000)), servo_of(kind).pin);
}

double Lift::seconds_to(PenHeight to) const {
    return swing_time(*this, to, up, down).longest;
}

double Lift::seconds_from_anywhere(PenHeight to) const {
    const double height = to == PenHeight::up ? up : down;
    return swing_time(*this, to, height < 50 ? 100 : 0, height).longest;
}

std::optional<ServoHops> Lift::hops(MotionModel::Pace drawing, MotionModel::Pace travel) const {
    if (!contact) {
        return std::nullopt;
    }
    const auto swing = [&](PenHeight to, double from_share, double to_share) {
        return swing_time(*this, to, std::lerp(down, up, from_share),
                          std::lerp(down, up, to_share));
    };
    // Heights are rounded to whole counts, so the paper may be a count higher or lower.
    const Servo& servo = servo_of(kind);
    const double count = 100 / (servo.highest_pulse - servo.lowest_pulse) / std::abs(up - down);
    const double hover = contact->hovering;
    const double below = std::max(0.0, contact->touching - count);
    const double above = std::min(hover, contact->touching + count);
    ServoHops hops{
        .lift_lead = std::min(swing(PenHeight::up, 0, below).shortest, longest_lead(drawing)),
        .clear = swing(PenHeight::up, 0, above).longest,
        .hovering = swing(PenHeight::up, 0, hover).longest,
        .sunk = swing(PenHeight::up, 1, hover).longest,
        .landing_lead =
            std::min(swing(PenHeight::down, hover, above).shortest, longest_lead(travel)),
        .landed = swing(PenHeight::down, hover, below).longest,
        .landed_from_top = swing(PenHeight::down, 1, below).longest,
        .settled = swing(PenHeight::down, hover, 0).longest};
    // A hop that is over before the pen could sink again stays low too.
    const double seconds = *hops.sunk + hops.landing_lead;
    hops.short_hop = std::max(contact->short_hop,
                              std::min(travel.acceleration * seconds / 4, travel.speed) * seconds);
    return hops;
}

}  // namespace plotd::ebb
