#include "wiring.hpp"

#include <fstream>
#include <sstream>
#include <stdexcept>

namespace runner {
namespace {

Pin read_pin(std::istream& words) {
    Pin pin;
    words >> pin.port >> pin.bit;
    if (pin.bit < 0 || pin.bit > 7) {
        words.setstate(std::ios::failbit);
    }
    return pin;
}

bool read_choice(std::istream& words, const char* no, const char* yes) {
    std::string word;
    words >> word;
    if (word != no && word != yes) {
        words.setstate(std::ios::failbit);
    }
    return word == yes;
}

Signal read_signal(std::istream& words) {
    return {read_pin(words), read_choice(words, "low", "high")};
}

char read_axis(std::istream& words) {
    char axis = 0;
    words >> axis;
    return axis;
}

void read_part(const std::string& kind, std::istream& words, Wiring& wiring) {
    if (kind == "chip") {
        words >> wiring.chip >> wiring.hertz;
    } else if (kind == "motor") {
        wiring.motors.push_back(
            {read_axis(words), read_pin(words), read_signal(words), read_signal(words)});
    } else if (kind == "switch") {
        wiring.switches.push_back(
            {read_axis(words), read_choice(words, "min", "max"), read_signal(words)});
    } else if (kind == "analog") {
        AnalogInput& input = wiring.analog_inputs.emplace_back();
        words >> input.number >> input.millivolts;
    } else if (kind == "servo") {
        wiring.servo = read_pin(words);
    } else {
        words.setstate(std::ios::failbit);
    }
}

}  // namespace

Wiring read_wiring(const std::string& path) {
    std::ifstream file(path);
    Wiring wiring;
    for (std::string line; std::getline(file, line);) {
        std::istringstream words(line);
        std::string kind;
        if (!(words >> kind) || kind.starts_with('#')) {
            continue;
        }
        read_part(kind, words, wiring);
        if (!words) {
            throw std::runtime_error("cannot understand this line of the pin map: " + line);
        }
    }
    if (wiring.hertz == 0) {
        throw std::runtime_error(path + " cannot be read, or names no chip");
    }
    return wiring;
}

}  // namespace runner
