#include "plotd/drivers/kit/link/scan.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>

#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

namespace fs = std::filesystem;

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

std::string attribute(const fs::path& file) {
    std::error_code ignored;
    return exists(file, ignored)
               ? std::string(trim(Descriptor::open(file, O_RDONLY).read_all(1U << 16)))
               : "";
}

// The name that stays the same when the cable is plugged in again, if there is one.
std::string lasting_name(const fs::path& root, const fs::path& port) {
    std::error_code ignored;
    for (const auto& link : fs::directory_iterator(root / "dev/serial/by-id", ignored)) {
        if (read_symlink(link.path(), ignored).filename() == port) {
            return "/dev/serial/by-id" / link.path().filename();
        }
    }
    return "/dev" / port;
}

// The USB device that a port in sys/class belongs to, if it belongs to one.
std::optional<fs::path> usb_device_of(const fs::path& port) {
    std::error_code ignored;
    fs::path usb = canonical(port / "device", ignored);
    while (usb.has_relative_path() && !exists(usb / "idVendor", ignored)) {
        usb = usb.parent_path();
    }
    return usb.has_relative_path() ? std::optional(usb) : std::nullopt;
}

std::string usb_identity(const fs::path& usb) {
    return attribute(usb / "idVendor") + ':' + attribute(usb / "idProduct");
}

DeviceReport report_of(const fs::path& port, const std::string& target, const fs::path& usb,
                       const Guess& guess) {
    return {.name = port.filename(),
            .driver = std::string(guess.driver),
            .state = "found",
            .uri = fmt::format("{}:{}?{}", guess.driver, target, guess.options),
            .note = fmt::format("{} {}: {}", usb_identity(usb), attribute(usb / "product"),
                                guess.what)};
}

}  // namespace

std::vector<DeviceReport> scan_usb_ports(const fs::path& root) {
    std::vector<DeviceReport> found;
    std::error_code ignored;
    for (const auto& tty : fs::directory_iterator(root / "sys/class/tty", ignored)) {
        if (const std::optional<fs::path> usb = usb_device_of(tty)) {
            const std::string identity = usb_identity(*usb);
            const Guess& guess = *std::ranges::find_if(
                guesses, [&](const Guess& g) { return identity.starts_with(g.identity); });
            found.push_back(report_of(tty, lasting_name(root, tty.path().filename()), *usb, guess));
        }
    }
    for (const auto& port : fs::directory_iterator(root / "sys/class/usbmisc", ignored)) {
        const std::string name = port.path().filename();
        if (const std::optional<fs::path> usb = usb_device_of(port);
            usb && name.starts_with("lp")) {
            found.push_back(report_of(port, "/dev/usb/" + name, *usb, printer_guess));
        }
    }
    std::ranges::sort(found, {}, &DeviceReport::name);
    return found;
}

}  // namespace plotd
