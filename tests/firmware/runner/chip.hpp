// A simulated AVR, from one start to the next. Only this class calls simavr.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "wiring.hpp"

struct avr_t;
struct avr_irq_t;

namespace runner {

class Chip {
public:
    using Listener = std::function<void(std::uint32_t)>;

    // `firmware` is an Intel HEX file. An empty `eeprom` stands for an erased one.
    Chip(const Wiring& wiring, const std::string& firmware, std::vector<std::uint8_t> eeprom);
    Chip(const Chip&) = delete;
    Chip& operator=(const Chip&) = delete;

    // Throws if the firmware crashes.
    void run_for(std::uint64_t microseconds);
    std::uint64_t microseconds() const;
    std::vector<std::uint8_t> eeprom() const;

    // Calls `listener` with the new level whenever the pin changes.
    void watch(Pin pin, Listener listener);
    bool is_active(Signal signal) const;
    void drive(Signal signal, bool is_active);

    // The bytes enter the first serial port at the speed that the firmware has set.
    void receive(const std::string& bytes);
    std::string take_sent();

private:
    struct Terminate {
        void operator()(avr_t* avr) const;
    };
    struct DrivenPins {
        std::uint8_t mask = 0;
        std::uint8_t levels = 0;
    };

    void load(const std::string& firmware);
    void connect_serial_port();
    void keep_masked_ticks();
    void feed_serial_port();
    avr_irq_t* line(std::uint32_t peripheral, int number) const;
    avr_irq_t* line(Pin pin) const;
    void listen(avr_irq_t* source, Listener listener);

    std::deque<Listener> listeners_;  // simavr keeps their addresses
    std::map<char, DrivenPins> driven_;
    std::deque<char> incoming_;
    std::string sent_;
    bool can_receive_ = true;
    std::unique_ptr<avr_t, Terminate> avr_;
};

}  // namespace runner
