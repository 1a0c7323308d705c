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
    std::string address;          // on its bus; it gets another each time that it is plugged in
    std::filesystem::path by_id;  // udev's links, where there are any
    std::filesystem::path by_path;
    bool is_printer = false;
};

// The serial and printer ports on USB. `root` is the folder that holds sys/ and dev/.
std::vector<UsbPort> list_usb_ports(const std::filesystem::path& root);

// The one that this path is, or links to. Null if there is none.
const UsbPort* find_usb_port(std::span<const UsbPort> ports, const std::string& target);

// The name that stays the same when the cable is plugged in again, if there is one. Twins without
// a serial number share one link by id, so they are named by their sockets.
std::string lasting_name(const UsbPort& port, std::span<const UsbPort> ports);

// A word that stays the same for as long as the port stays plugged in, whichever program asks. It
// never changes for a network address or a built-in port. Empty if the port does not exist.
std::string plugging_of(const std::string& target, std::span<const UsbPort> ports);

}  // namespace plotd
