// Sends a feed's lines to Grbl by character counting, and follows its answers and status reports.
#pragma once

#include "plotd/drivers/gcode/feed.hpp"
#include "plotd/drivers/gcode/sprung_lift.hpp"

namespace plotd::gcode {

// A sprung lift is paused by letting the planner drain. With moves this short, that takes a second.
inline constexpr double longest_drained_move = 0.05;  // s

struct StreamedGrbl {
    const Settings& settings;
    ProtocolIo& io;
    GrblDialogue& dialogue;
    const SprungLift& spring;
    double tolerance;                     // of a reported position, in mm
    std::function<PagePoint()> position;  // as it was last reported
    std::function<void(const std::string&)> note_remark;
};

// Returns the feed's last line once Grbl has answered it. That answer would mark the whole drawing
// as drawn, so the caller passes it to the feed only after checking where the machine stands.
//
// If the queue is interrupted this returns nothing at once, and the machine moves on. Only a
// machine with a sprung lift is left to drain its planner.
Task<std::optional<Line>> stream_to(const StreamedGrbl& grbl, Feed& feed, StepQueue& queue);

}  // namespace plotd::gcode
