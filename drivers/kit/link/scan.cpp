#include "plotd/drivers/kit/link/scan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "plotd/drivers/kit/link/usb_ports.hpp"

namespace plotd {
namespace {

struct Guess {
    std::string_view identity;  // the start of VENDOR:PRODUCT
    std::string_view driver;
    std::string_view options;
    std::string_view what;
};

// A plain serial adapter does not say what is connected to it, so its entry is the likeliest use.
constexpr auto guesses = std::to_array<Guess>({
    {"04d8:fd92", "ebb", "model=v3", "an AxiDraw or other EBB"},
    {"2341:", "gcode", "firmware=grbl", "an Arduino, perhaps with Grbl or Marlin"},
    {"1a86:8040", "gcode", "model=idraw", "a WCH chip, as in an iDraw"},
    {"1a86:", "gcode", "firmware=grbl", "a WCH adapter, as on many Grbl boards and cutters"},
    {"10c4:ea60", "gcode", "firmware=fluidnc", "a CP210x adapter, as on many FluidNC boards"},
    {"303a:", "gcode", "firmware=fluidnc", "an ESP32, perhaps with FluidNC"},
    {"0483:5740", "gcode", "firmware=grblhal", "an STM32, perhaps with grblHAL or Marlin"},
    {"1d50:6029", "gcode", "firmware=marlin", "a Marlin board"},
    {"", "hpgl", "baud=9600", "a serial adapter, perhaps to an HP-GL plotter"},
});

constexpr Guess printer_guess{"", "hpgl", "model=cutter", "a printer port, perhaps a cutter's"};

const Guess& guess_for(const UsbPort& port) {
    return port.is_printer ? printer_guess : *std::ranges::find_if(guesses, [&](const Guess& g) {
        return port.usb.model.starts_with(g.identity);
    });
}

}  // namespace

std::vector<DeviceReport> scan_usb_ports(const std::filesystem::path& root) {
    const std::vector<UsbPort> ports = list_usb_ports(root);
    std::vector<DeviceReport> found;
    for (const UsbPort& port : ports) {
        const Guess& guess = guess_for(port);
        found.push_back(
            {.name = port.path.filename(),
             .driver = std::string(guess.driver),
             .state = "found",
             .uri = fmt::format("{}:{}?{}", guess.driver, lasting_name(port, ports), guess.options),
             .note = fmt::format("{} {}: {}", port.usb.model, port.product, guess.what)});
    }
    std::ranges::sort(found, {}, &DeviceReport::name);
    return found;
}

}  // namespace plotd
