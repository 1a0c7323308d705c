#include "plotd/drivers/ebb/lift.hpp"

#include <fmt/core.h>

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

// The pulse changes in steps, and the first may be a whole frame away. If the servo is slower than
// the pulse, it needs its full time from that first step. If it is faster, it has only the last
// step left to follow. Nothing says at which height the pen meets the paper, so it must arrive.
double swing_seconds(const Lift& lift, PenHeight to, double from_per_cent, double to_per_cent) {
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
    return servo.longest_lag + std::max(frame + counts * seconds_per_count,
                                        steps * frame + last_step * seconds_per_count);
}

}  // namespace

std::vector<std::string> Lift::set_up_commands() const {
    const Servo& servo = servo_of(kind);
    return {fmt::format("SC,4,{}", servo.pulse(up)),
            fmt::format("SC,5,{}", servo.pulse(down)),
            fmt::format("SC,11,{}", servo.rate(up_rate)),
            fmt::format("SC,12,{}", servo.rate(down_rate)),
            fmt::format("SC,8,{}", servo.channels),
            fmt::format("SC,9,{}", slot_milliseconds)};
}

std::string Lift::command(PenHeight to, double seconds) const {
    return fmt::format("SP,{},{}{}", to == PenHeight::up ? 1 : 0,
                       nearest_whole(std::ceil(seconds * 1000)), servo_of(kind).pin);
}

double Lift::seconds_to(PenHeight to) const {
    return swing_seconds(*this, to, up, down) + extra_seconds;
}

double Lift::seconds_from_anywhere(PenHeight to) const {
    const double height = to == PenHeight::up ? up : down;
    return swing_seconds(*this, to, height < 50 ? 100 : 0, height) + extra_seconds;
}

}  // namespace plotd::ebb
