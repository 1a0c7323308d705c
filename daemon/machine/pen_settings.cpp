#include "plotd/daemon/machine/pen_settings.hpp"

#include <fmt/format.h>

#include "plotd/drivers/kit/motion/desk.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

std::string name_of(const Pen& pen) {
    return pen_name(pen.number, pen.label, to_string(pen.colour));
}

}  // namespace

Pen PenSettings::applied_to(const Pen& given) const {
    Pen pen = tuned(given, is_axidraw);
    const auto is_overridden = [&](const char* value) {
        return std::ranges::count(overrides, fmt::format("{}:{}", pen.number, value)) != 0;
    };
    pen.speed = is_overridden("speed") ? std::nullopt : pen.speed;
    pen.height = is_overridden("height") ? std::nullopt : pen.height;
    return pen;
}

// One pause serves for all that is due.
std::optional<PlotStop> stop_before(const Pen& pen, const Checkpoint& at, PenNeeds needs) {
    PlotStop stop{PlotStop::Kind::paused};
    if (pen.stops.refills > at.refills && needs.is_refilled_by_hand) {
        stop.wants = "refill";
        stop.reason = fmt::format("refill {}, then resume", name_of(pen));
    } else if (pen.stops.pauses > at.pauses) {
        stop.wants = "operator";
        stop.reason =
            fmt::format("the drawing asks for a pause before {}; resume to go on", name_of(pen));
    }
    if (pen.number != at.pen && needs.is_changed_by_hand) {
        stop.wanted_pen = pen.number;
        stop.reason = fmt::format("put in {}, then resume", name_of(pen));
    }
    return stop.reason.empty() ? std::nullopt : std::optional(stop);
}

PlotStop stop_for_paper(const Pen& first, const Checkpoint& at, PenNeeds needs,
                        std::uint32_t copies) {
    const bool is_change = first.number != at.pen && needs.is_changed_by_hand;
    return {.kind = PlotStop::Kind::paused,
            .reason = fmt::format("put in fresh paper for copy {} of {}{}, then resume",
                                  at.copy + 2, copies, is_change ? ", and " + name_of(first) : ""),
            .wanted_pen = is_change ? first.number : 0,
            .wants = "paper"};
}

}  // namespace plotd
