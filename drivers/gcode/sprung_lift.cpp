#include "plotd/drivers/gcode/sprung_lift.hpp"

namespace plotd::gcode {
namespace {

// An iDraw is shipped with $1=254, so it frees its motors after about this long.
constexpr Duration motor_idle_time = std::chrono::milliseconds(250);
constexpr Duration spring_time = std::chrono::milliseconds(350);

}  // namespace

Task<> SprungLift::await_rest() {
    co_await io_.sleep(motor_idle_time + spring_time);
    rest_ = grbl_.machine_position().z;
}

double SprungLift::rest_from_work_zero() const {
    return rest_ - grbl_.status.offset().value_or(Vector3{}).z * grbl_.report_unit();
}

bool SprungLift::is_at_rest() const {
    return std::abs(grbl_.machine_position().z - rest_) < 0.05;
}

void SprungLift::begin_stream() {
    last_checked_ = io_.now();
    has_stalled_ = false;
}

bool SprungLift::detect_stall() {
    has_stalled_ |= io_.now() > std::exchange(last_checked_, io_.now()) + motor_idle_time;
    return has_stalled_;
}

void SprungLift::check(bool has_run_dry) {
    const bool has_stood = (std::exchange(has_stalled_, false) && has_run_dry) ||
                           (grbl_.status.is_held() && !grbl_.status.is_moving());
    if (has_stood && !is_at_rest()) {
        throw Error(
            "the machine stood still in mid-stroke, so its spring has lifted the pen. "
            "`plotctl set hold-motors=on` prevents that.");
    }
}

}  // namespace plotd::gcode
