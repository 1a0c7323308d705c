#include "plotd/drivers/gcode/controller.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/decimal.hpp"

namespace plotd::gcode {

void GcodeController::note_remark(const std::string& line) {
    constexpr std::size_t most_remarks = 5;
    if (std::exchange(last_remark_, line) != line && io_.on_unknown_line) {
        io_.on_unknown_line(line);
    }
    const std::string remark = "the machine said " + quote(line);
    if (remarks_.size() < most_remarks && std::ranges::count(remarks_, remark) == 0) {
        remarks_.push_back(remark);
    }
}

void GcodeController::check_arrival(Vector3 at, const Destination& planned, Vector3 tolerance) {
    if (!planned.is_met_by(at, tolerance)) {
        const auto text = [](Vector3 v) {
            return fmt::format("X{} Y{} Z{}", decimal(v.x), decimal(v.y), decimal(v.z));
        };
        throw Error(fmt::format(
            "the machine accepted every move, but stands at {} instead of {}. Some of the "
            "drawing may be missing or out of place.",
            text(at), text(planned.completed_by(at))));
    }
}

}  // namespace plotd::gcode
