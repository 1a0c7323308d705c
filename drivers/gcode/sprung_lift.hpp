// An iDraw's pen lift. A spring takes the pen up to its rest whenever the motor is free: after a
// reset, and unless $1 is 255 also when the machine stands. The firmware's count does not follow,
// so driving the pen up from there would skip the belt.
//
// The board ignores G92 for Z, and G10 would store an offset that is wrong after the next power-up.
// So plotd notes the count at which the pen rests, and adds that to each Z.
#pragma once

#include "plotd/drivers/gcode/grbl_dialogue.hpp"

namespace plotd::gcode {

// An iDraw is shipped with $1=254, so it frees its motors after about this long.
inline constexpr Duration motor_idle_time = std::chrono::milliseconds(250);

class SprungLift {
public:
    SprungLift(const GrblDialogue& grbl, ProtocolIo& io) : grbl_(grbl), io_(io) {}

    // For a motor that has been freed: waits for the pen to rise, and counts from there.
    Task<> await_rest() {
        constexpr Duration spring_time = std::chrono::milliseconds(350);
        co_await io_.sleep(motor_idle_time + spring_time);
        rest_ = grbl_.machine_position().z;
    }

    // Where the pen rests, in machine and in work coordinates.
    double rest() const { return rest_; }
    double rest_from_work_zero() const {
        return rest_ - grbl_.status.offset.value_or(Vector3{}).z * grbl_.report_unit();
    }

    bool is_at_rest() const { return std::abs(grbl_.machine_position().z - rest_) < 0.05; }

private:
    const GrblDialogue& grbl_;
    ProtocolIo& io_;
    double rest_ = 0;
};

}  // namespace plotd::gcode
