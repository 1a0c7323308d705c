// The part of MachineConnection that carries out the operator's own orders.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "plotd/daemon/machine/connection.hpp"

namespace plotd {

void MachineConnection::set_pen(bool down) {
    begin(std::nullopt);
    if (down) {
        note_pen_may_be_down();
        runner_.run([&] { return controller_->lower_pen(holder_); });
        was_pen_lowered_ = true;
        store();
    } else {
        travel({});
    }
}

void MachineConnection::jog(PagePoint by) {
    begin(std::nullopt);
    require_position();
    const PagePoint from = controller_->position();
    const PagePoint to{from.x + by.x, from.y + by.y};
    if (const Rect limits = bed(); !limits.grown(0.02).contains(to)) {
        const auto tenths = [](double mm) { return std::round(mm * 10) / 10 + 0.0; };  // never -0
        throw Refusal(
            fmt::format("that would leave the bed: it can go {:.1f} to {:.1f} mm in x, "
                        "and {:.1f} to {:.1f} mm in y",
                        tenths(limits.left - from.x), tenths(limits.right - from.x),
                        tenths(limits.top - from.y), tenths(limits.bottom - from.y)));
    }
    travel({to});
}

// Homing on switches forgets the operator's origin.
void MachineConnection::home() {
    begin(std::nullopt);
    if (device().has_switches() && std::exchange(is_height_unchecked_, false) &&
        !state_.doubt.empty()) {
        throw Refusal(
            "it has restarted, and homing does not find the pen's height. Make sure that the pen "
            "touches the paper at Z0, and try again.");
    }
    leave_origin();
    if (runner_.run([&] { return controller_->seek_origin(); })) {
        state_.memory.origin = {};
        state_.memory.is_count_invalid = false;
        state_.doubt.clear();
        lay_page();
    } else if (!state_.doubt.empty()) {
        throw Refusal(fmt::format(
            "it has no switches to home on. Push the carriage into the bed's home corner, "
            "and run `plotctl home {} --here`.",
            setup_.name));
    }
    travel({home_place()});
    note_at_origin(state_.memory.origin);
}

// If the machine's count is trusted, it gives the new origin's place on the bed. Otherwise
// the operator has been told to push the carriage into the corner.
void MachineConnection::set_origin(bool is_at_corner) {
    begin(std::nullopt);
    AxisPoint origin;
    if (!is_at_corner && state_.doubt.empty()) {
        const Rect limits = bed();
        const PagePoint at = controller_->position();
        const AxisPoint exact = on_axes({std::clamp(at.x, limits.left, limits.right),
                                         std::clamp(at.y, limits.top, limits.bottom)});
        const auto rounded = [](double mm) { return std::round(mm * 1e6) / 1e6 + 0.0; };
        origin = {rounded(exact.x), rounded(exact.y)};
    }
    runner_.run([&] { return controller_->set_origin(); });
    is_height_unchecked_ = false;
    note_at_origin(origin);
    lay_page();
}

void MachineConnection::switch_motors_off() {
    if (!device().can_release_motors()) {
        throw Refusal("it cannot be told to switch its motors off.");
    }
    begin(std::nullopt);
    leave_pen_up();
    doubt_position("its motors were switched off, so the machine may have lost its position");
    runner_.run([&] { return controller_->switch_motors_off(); });
    controller_.reset();
    store();
}

void MachineConnection::trace(const PageMapping& mapping, const Rect& bounds) {
    require_position();
    const Rect r = bounds.intersection(mapping.reach);
    if (r.is_empty()) {
        throw Refusal("all of the drawing lies beyond the machine's reach");
    }
    const bool was_away = state_.memory.is_away;
    travel({mapping({r.left, r.top}), mapping({r.right, r.top}), mapping({r.right, r.bottom}),
            mapping({r.left, r.bottom}), mapping({r.left, r.top}), controller_->position()});
    if (!was_away) {
        note_at_origin(state_.memory.origin);
    }
}

}  // namespace plotd
