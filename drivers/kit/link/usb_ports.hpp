// What the system knows of a port without opening it.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace plotd {

// All empty for a port that is not on USB.
struct UsbIdentity {
    std::string model;  // VENDOR:PRODUCT
    std::string serial;
    std::string socket;  // where it is plugged in, such as 1-1.4:1.0

    // False for no serial number, and for one that many adapters are sold with.
    bool has_own_serial() const;

    bool operator==(const UsbIdentity&) const = default;
};

struct UsbPort {
    std::filesystem::path path;  // as the kernel has numbered it, such as /dev/ttyACM0
    UsbIdentity usb;
    std::string product;
    std::string address;          // on its bus; it changes each time that the device is plugged in
    std::filesystem::path by_id;  // udev's links, where there are any
    std::filesystem::path by_path;
    bool is_printer = false;
};

// The serial and printer ports on USB. `root` is the folder that holds sys/ and dev/.
std::vector<UsbPort> list_usb_ports(const std::filesystem::path& root);

// The port that `target` names or links to. Null if there is none.
const UsbPort* find_usb_port(std::span<const UsbPort> ports, const std::string& target);

// The name that stays the same when the cable is plugged in again, if there is one. Identical
// adapters without a serial number share one link in by-id, so they are named by their USB sockets.
std::string lasting_name(const UsbPort& port, std::span<const UsbPort> ports);

// An identifier that changes when the port is unplugged and plugged in again. Every program gets
// the same value. It never changes for a network address or a built-in port. Empty if the port does
// not exist.
std::string plug_in_id_of(const std::string& target, std::span<const UsbPort> ports);

}  // namespace plotd
