// Runs a plotter's firmware on simavr. docs/testing.md describes the commands and the record.
//
// simavr is under the GPL. So this program shares no code with plotd, and is never installed.

#include <cstdint>
#include <exception>
#include <iostream>
#include <map>
#include <span>
#include <sstream>
#include <stdexcept>
#include <string>

#include "machine.hpp"
#include "terminal.hpp"
#include "wiring.hpp"

namespace runner {
namespace {

constexpr std::uint64_t microseconds_per_tick = 1000;

std::map<char, Axis> read_axes(std::span<char*> arguments) {
    std::map<char, Axis> axes;
    for (const std::string argument : arguments) {
        std::istringstream text(argument);
        char name = 0;
        char equals = 0;
        char slash = 0;
        Axis axis;
        text >> name >> equals >> axis.position >> slash >> axis.length;
        if (!text || equals != '=' || slash != '/') {
            throw std::runtime_error("an axis is written like x=400/8000, not " + argument);
        }
        axes[name] = axis;
    }
    return axes;
}

void run_for(int milliseconds, Machine& machine, const Terminal& terminal) {
    for (int tick = 0; tick < milliseconds; ++tick) {
        machine.chip().receive(terminal.read());
        machine.chip().run_for(microseconds_per_tick);
        terminal.write(machine.chip().take_sent());
    }
}

void obey_commands(Machine& machine) {
    const Terminal terminal;
    std::cout << terminal.path() << '\n' << std::flush;
    for (std::string line; std::getline(std::cin, line);) {
        std::istringstream words(line);
        std::string command;
        int milliseconds = 0;
        words >> command;
        if (command == "restart") {
            machine.restart();
        } else if (command == "run" && words >> milliseconds) {
            run_for(milliseconds, machine, terminal);
        } else {
            throw std::runtime_error("the commands are `run MILLISECONDS` and `restart`");
        }
        if (terminal.was_opened()) {
            std::cout << machine.microseconds() << " opened\n";
        }
        std::cout << machine.microseconds() << " stopped\n" << std::flush;
    }
}

}  // namespace
}  // namespace runner

int main(int count, char** values) {
    const std::span arguments(values, static_cast<std::size_t>(count));
    if (arguments.size() < 3) {
        std::cerr << "usage: plotd-avr-runner BOARD.pins FIRMWARE.hex AXIS=POSITION/LENGTH...\n";
        return 2;
    }
    try {
        runner::Machine machine(runner::read_wiring(arguments[1]), arguments[2],
                                runner::read_axes(arguments.subspan(3)), std::cout);
        runner::obey_commands(machine);
    } catch (const std::exception& error) {
        std::cerr << "plotd-avr-runner: " << error.what() << '\n';
        return 1;
    }
}
