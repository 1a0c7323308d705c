// What is connected to each pin of a board, as a file in tests/firmware/boards describes it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace runner {

// The chip's own name for a pin, such as D2 for bit 2 of port D.
struct Pin {
    char port = 'A';
    int bit = 0;

    bool operator==(const Pin&) const = default;
};

// A pin, and the level at which it means yes.
struct Signal {
    Pin pin;
    bool is_active_high = true;
};

struct Motor {
    char axis = 'x';
    Pin step;
    Signal forwards;
    Signal enabled;
};

struct LimitSwitch {
    char axis = 'x';
    bool is_at_max = false;
    Signal pressed;
};

struct AnalogInput {
    int number = 0;
    std::uint32_t millivolts = 0;
};

struct Wiring {
    std::string chip;
    std::uint32_t hertz = 0;
    std::vector<Motor> motors;
    std::vector<LimitSwitch> switches;
    std::vector<AnalogInput> analog_inputs;
    std::optional<Pin> servo;
};

// Throws std::runtime_error, which quotes the line at fault.
Wiring read_wiring(const std::string& path);

}  // namespace runner
