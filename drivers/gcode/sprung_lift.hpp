// An iDraw's pen lift. A spring takes the pen up to its rest whenever the motor is free: after a
// reset, and unless $1 is 255 also when the machine stands. The firmware's count does not follow,
// so driving the pen up from there would skip the belt.
//
// The board ignores G92 for Z, and G10 would store an offset that is wrong after the next power-up.
// So plotd notes the count at which the pen rests, and adds that to each Z.
#pragma once

#include "plotd/drivers/gcode/grbl_dialogue.hpp"

namespace plotd::gcode {

class SprungLift {
public:
    SprungLift(const GrblDialogue& grbl, ProtocolIo& io) : grbl_(grbl), io_(io) {}

    // For a motor that has been freed: waits for the pen to rise, and counts from there.
    Task<> await_rest();

    // Where the pen rests, in machine and in work coordinates.
    double rest() const { return rest_; }
    double rest_from_work_zero() const;
    bool is_at_rest() const;

    // Call this on each pass of the streaming loop, if the machine frees its motors. It returns
    // true once the host has stalled for long enough for the pen to rise, and stays true until
    // check() has seen the next status report.
    bool detect_stall();
    void begin_stream();

    // For each status report in such a stream. Throws Error if the machine may have stood with its
    // pen down. `has_run_dry` says that the machine had finished all earlier moves before the
    // latest lines were sent.
    void check(bool has_run_dry);

private:
    const GrblDialogue& grbl_;
    ProtocolIo& io_;
    double rest_ = 0;
    Time last_checked_;
    bool has_stalled_ = false;
};

}  // namespace plotd::gcode
