#include "machine.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>
#include <vector>

namespace runner {

Machine::Machine(Wiring wiring, std::string firmware, std::map<char, Axis> axes,
                 std::ostream& record)
    : wiring_(std::move(wiring)),
      firmware_(std::move(firmware)),
      axes_(std::move(axes)),
      record_(record) {
    for (const Motor& motor : wiring_.motors) {
        if (!axes_.contains(motor.axis)) {
            throw std::runtime_error(std::string("no length is given for the axis ") + motor.axis);
        }
    }
    restart();
}

void Machine::restart() {
    // simavr's own reset clears the input registers, and does not read the pins again.
    std::vector<std::uint8_t> eeprom;
    if (chip_) {
        eeprom = chip_->eeprom();
        started_at_ = microseconds();
    }
    chip_ = std::make_unique<Chip>(wiring_, firmware_, std::move(eeprom));
    for (const Motor& motor : wiring_.motors) {
        chip_->watch(motor.step, [this, &motor](std::uint32_t level) {
            if (level != 0 && chip_->is_active(motor.enabled)) {
                step(motor);
            }
        });
        chip_->watch(motor.enabled.pin, [this, &motor](std::uint32_t level) {
            const bool is_enabled = (level != 0) == motor.enabled.is_active_high;
            record_ << microseconds() << ' ' << motor.axis << "-enabled " << is_enabled << '\n';
        });
    }
    if (wiring_.servo) {
        chip_->watch(*wiring_.servo, [this](std::uint32_t level) { time_servo_pulse(level != 0); });
    }
    update_switches();
}

void Machine::step(const Motor& motor) {
    long& position = axes_.at(motor.axis).position;
    position += chip_->is_active(motor.forwards) ? 1 : -1;
    record_ << microseconds() << ' ' << motor.axis << ' ' << position << '\n';
    update_switches();
}

void Machine::update_switches() {
    for (const LimitSwitch& input : wiring_.switches) {
        const auto presses_this_pin = [&](const LimitSwitch& other) {
            const Axis& axis = axes_.at(other.axis);
            return other.pressed.pin == input.pressed.pin &&
                   (other.is_at_max ? axis.position >= axis.length : axis.position <= 0);
        };
        chip_->drive(input.pressed, std::ranges::any_of(wiring_.switches, presses_this_pin));
    }
}

void Machine::time_servo_pulse(bool is_high) {
    const std::uint64_t now = microseconds();
    if (is_high) {
        pulse_began_at_ = now;
    } else {
        record_ << now << " servo " << now - pulse_began_at_ << '\n';
    }
}

}  // namespace runner
