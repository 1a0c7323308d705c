// Reads Marlin's answers to M114, M115, M211 and M503, and applies the speeds that M503 reports.
#pragma once

#include <span>

#include "plotd/drivers/gcode/destination.hpp"
#include "plotd/drivers/gcode/settings.hpp"
#include "plotd/drivers/nameplate.hpp"

namespace plotd::gcode {

// From "X:10.00 Y:20.00 Z:5.00 …". It is where the last queued move will end.
std::optional<Vector3> read_marlin_position(std::span<const std::string> answer);

// From the answer to M115: Prusa's own firmware for the MK2 and MK3, and not its later Marlin 2.
bool is_prusa_firmware(std::span<const std::string> answer);

// From the answers to M115 and M503.
Nameplate read_marlin_nameplate(std::span<const std::string> firmware,
                                std::span<const std::string> settings);

// A homed Marlin shortens a move that would pass these, and says nothing.
struct SoftLimits {
    Vector3 low;
    Vector3 high;

    // Nothing for a build that has none.
    static std::optional<SoftLimits> read(std::span<const std::string> answer);

    bool contains(const Destination& destination) const;
};

// The speeds and accelerations among its settings, as they are kept in the machine's memory.
Options read_marlin_facts(std::span<const std::string> answer);

// A build with ADVANCED_OK says how many blocks are free, as in "ok N3 P15 B3".
std::optional<std::size_t> read_free_blocks(std::string_view ok);

Settings with_marlin_facts(const Settings& configured, const Options& facts);

}  // namespace plotd::gcode
