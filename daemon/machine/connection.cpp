#include "plotd/daemon/machine/connection.hpp"

#include <fmt/core.h>

#include "plotd/daemon/log/log.hpp"

namespace plotd {

void MachineConnection::connect() {
    if (controller_) {
        return;
    }
    const bool is_newly_opened = !runner_.is_open();
    if (is_newly_opened) {
        runner_.open();
    }
    std::unique_ptr<Controller> controller = device_->make_controller(runner_.io(), calibration_);
    runner_.run([&] { return controller->connect(is_newly_opened); });
    const Controller::Position position = controller->position_at_connect();
    is_in_doubt_ |= position == Controller::Position::lost ||
                    (position == Controller::Position::at_zero && may_be_away_);
    controller_ = std::move(controller);
    learned_ = controller_->learned();
}

// A machine may have been reset or unplugged while it was idle. That is worth one fresh connection.
void MachineConnection::begin(std::optional<Size> page) {
    const auto attempt = [&] {
        connect();
        page_ = page.value_or(learned_->default_page());
        runner_.run([&] { return controller_->begin(page_); });
        learned_ = controller_->learned();
    };
    if (controller_) {
        try {
            return attempt();
        } catch (const Error& error) {
            log::info("{}: connecting again, as {}", name_, error.what());
            controller_.reset();
            runner_.close();
        }
    }
    attempt();
}

void MachineConnection::confirm_position() {
    runner_.run([&] { return controller_->confirm_position(); });
    is_in_doubt_ = false;
}

void MachineConnection::require_position() const {
    if (is_in_doubt_) {
        throw PositionError(
            fmt::format("the machine may have lost its position. Run `plotctl home {0}`; or push "
                        "the carriage to the "
                        "origin and run `plotctl home {0} --here`; or, if its count is right, "
                        "resume with --confirm.",
                        name_));
    }
}

void MachineConnection::recover(const std::exception& fault) noexcept {
    const bool was_connected = std::exchange(controller_, nullptr) != nullptr;
    if (was_connected && dynamic_cast<const LinkError*>(&fault) == nullptr) {
        try {
            begin(page_);
            if (!is_in_doubt_) {
                travel({});
            }
            return;
        } catch (const std::exception& error) {
            log::warning("{}: {}", name_, error.what());
        }
    }
    controller_.reset();
    runner_.close();
}

void MachineConnection::park() {
    runner_.run([&] { return controller_->park(); }, [] { return Time::max(); });
    may_be_away_ = false;
}

void MachineConnection::set_pen(bool down) {
    begin(std::nullopt);
    if (down) {
        runner_.run([&] { return controller_->lower_pen(); });
        was_pen_lowered_ = true;
    } else {
        travel({});
    }
}

void MachineConnection::leave_pen_up() {
    if (was_pen_lowered_ && controller_) {
        StepQueue nothing = StepQueue::closed();
        runner_.run([&] { return controller_->draw(nothing); }, [] { return Time::max(); });
    }
}

void MachineConnection::jog(PagePoint by) {
    begin(std::nullopt);
    require_position();
    const PagePoint from = controller_->position();
    const PagePoint to{from.x + by.x, from.y + by.y};
    const Rect reach = learned_->reach(page_).value_or(Rect::of(page_));
    if (!reach.grown(0.02).contains(to)) {
        throw PositionError(fmt::format(
            "that would leave the bed: it can go {:.1f} to {:.1f} mm in x, "
            "and {:.1f} to {:.1f} mm in y",
            reach.left - from.x, reach.right - from.x, reach.top - from.y, reach.bottom - from.y));
    }
    travel({to});
}

void MachineConnection::home() {
    begin(std::nullopt);
    if (runner_.run([&] { return controller_->seek_origin(); })) {
        is_in_doubt_ = false;
    } else if (is_in_doubt_) {
        throw PositionError(
            fmt::format("it has no switches to home on. Push the carriage to the origin, "
                        "and run `plotctl home {} --here`.",
                        name_));
    }
    travel({learned_->motion(page_).value_or(MotionModel{}).home});
    may_be_away_ = false;
}

void MachineConnection::set_origin() {
    begin(std::nullopt);
    runner_.run([&] { return controller_->set_origin(); });
    is_in_doubt_ = false;
    may_be_away_ = false;
}

void MachineConnection::trace(Size page, const Rect& bounds) {
    begin(page);
    require_position();
    const Rect r = bounds.intersection(learned_->reach_on(page));
    if (r.is_empty()) {
        throw PositionError("all of the drawing lies beyond the machine's reach");
    }
    travel({{r.left, r.top},
            {r.right, r.top},
            {r.right, r.bottom},
            {r.left, r.bottom},
            {r.left, r.top},
            controller_->position()});
}

void MachineConnection::travel(const std::vector<PagePoint>& points) {
    StepQueue queue = StepQueue::closed();
    for (const PagePoint point : points) {
        queue.add({Action::move, point, 0});
        leave_origin();
    }
    runner_.run([&] { return controller_->draw(queue); });
    was_pen_lowered_ = false;
}

}  // namespace plotd
