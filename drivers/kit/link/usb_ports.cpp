#include "plotd/drivers/kit/link/usb_ports.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <fstream>
#include <optional>

#include "plotd/drivers/kit/link/port.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

namespace fs = std::filesystem;

// Empty if it is missing, as when its device has just been unplugged.
std::string attribute(const fs::path& file) {
    constexpr std::size_t longest = 128;
    std::string line;
    std::getline(std::ifstream(file), line);
    return std::string(trim(line).substr(0, longest));
}

fs::path link_to(const fs::path& port, const fs::path& folder) {
    std::error_code ignored;
    for (const auto& link : fs::directory_iterator(folder, ignored)) {
        if (read_symlink(link.path(), ignored).filename() == port.filename()) {
            return link.path();
        }
    }
    return {};
}

// `entry` is the port's folder in sys/class.
std::optional<UsbPort> read_usb_port(const fs::path& entry, const fs::path& path) {
    std::error_code ignored;
    fs::path device = canonical(entry / "device", ignored);
    fs::path interface = device;
    while (device.has_relative_path() && !exists(device / "idVendor", ignored)) {
        interface = device;
        device = device.parent_path();
    }
    if (!device.has_relative_path()) {
        return std::nullopt;
    }
    return UsbPort{path,
                   {attribute(device / "idVendor") + ':' + attribute(device / "idProduct"),
                    attribute(device / "serial"), interface.filename()},
                   attribute(device / "product"),
                   attribute(device / "busnum") + '-' + attribute(device / "devnum")};
}

std::string creation_stamp(const fs::path& file) {
    struct stat facts {};
    ::lstat(file.c_str(), &facts);
    return fmt::format("{}@{}.{}", facts.st_ino, facts.st_ctim.tv_sec, facts.st_ctim.tv_nsec);
}

}  // namespace

// CP2102 adapters leave the factory as 0001.
bool UsbIdentity::has_own_serial() const {
    return serial.find_first_not_of("01") != std::string::npos && !serial.starts_with("01234567") &&
           !serial.starts_with("12345678");
}

std::vector<UsbPort> list_usb_ports(const fs::path& root) {
    std::vector<UsbPort> ports;
    std::error_code ignored;
    for (const auto& tty : fs::directory_iterator(root / "sys/class/tty", ignored)) {
        if (std::optional<UsbPort> port =
                read_usb_port(tty, root / "dev" / tty.path().filename())) {
            port->by_id = link_to(port->path, root / "dev/serial/by-id");
            port->by_path = link_to(port->path, root / "dev/serial/by-path");
            ports.push_back(std::move(*port));
        }
    }
    for (const auto& entry : fs::directory_iterator(root / "sys/class/usbmisc", ignored)) {
        const std::string name = entry.path().filename();
        std::optional<UsbPort> port = read_usb_port(entry, root / "dev/usb" / name);
        if (port && name.starts_with("lp")) {
            port->is_printer = true;
            ports.push_back(std::move(*port));
        }
    }
    return ports;
}

const UsbPort* find_usb_port(std::span<const UsbPort> ports, const std::string& target) {
    std::error_code absent;
    const fs::path node = fs::canonical(target, absent);
    const auto found = std::ranges::find_if(ports, [&](const UsbPort& port) {
        return !node.empty() && canonical(port.path, absent) == node;
    });
    return found == ports.end() ? nullptr : &*found;
}

std::string lasting_name(const UsbPort& port, std::span<const UsbPort> ports) {
    const bool has_twin = std::ranges::any_of(ports, [&](const UsbPort& other) {
        return other.address != port.address && other.usb.model == port.usb.model &&
               other.usb.serial == port.usb.serial;
    });
    if (!has_twin && !port.by_id.empty()) {
        return port.by_id;
    }
    return port.by_path.empty() ? port.path : port.by_path;
}

std::string plug_in_id_of(const std::string& target, std::span<const UsbPort> ports) {
    if (LinkSettings{target}.is_tcp()) {
        return target;
    }
    if (const UsbPort* const port = find_usb_port(ports, target)) {
        return fmt::format("{} {} {}", attribute("/proc/sys/kernel/random/boot_id"), port->address,
                           port->usb.socket);
    }
    std::error_code absent;
    const fs::path node = fs::canonical(target, absent);
    if (node.empty() || node.parent_path() == "/dev") {
        return node;
    }
    // A pseudo-terminal's number and inode are used again, so its creation time counts too.
    return creation_stamp(node) + ' ' + creation_stamp(target);
}

}  // namespace plotd
