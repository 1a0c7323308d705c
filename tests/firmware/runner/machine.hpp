// The motors, limit switches and servo around a chip. They stay as they are when it restarts.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <ostream>
#include <string>

#include "chip.hpp"
#include "wiring.hpp"

namespace runner {

// In steps. One switch is pressed at 0 and below, and the other at `length` and above. Nothing
// stops the carriage there, so the record shows how far a real one would have been forced.
struct Axis {
    long position = 0;
    long length = 0;
};

class Machine {
public:
    Machine(Wiring wiring, std::string firmware, std::map<char, Axis> axes, std::ostream& record);
    Machine(const Machine&) = delete;
    Machine& operator=(const Machine&) = delete;

    // As the reset button does: only the EEPROM survives.
    void restart();

    Chip& chip() { return *chip_; }
    std::uint64_t microseconds() const { return started_at_ + chip_->microseconds(); }

private:
    void step(const Motor& motor);
    void update_switches();
    void time_servo_pulse(bool is_high);

    Wiring wiring_;
    std::string firmware_;
    std::map<char, Axis> axes_;
    std::ostream& record_;
    std::uint64_t started_at_ = 0;
    std::uint64_t pulse_began_at_ = 0;
    std::unique_ptr<Chip> chip_;
};

}  // namespace runner
