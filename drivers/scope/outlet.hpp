// The ways in which a Player's samples leave the daemon.
#pragma once

#include <optional>
#include <string>

#include "plotd/drivers/scope/player.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd::scope {

// Renders on a thread of its own for as long as it lives. Neither making nor destroying one hangs.
class Outlet {
public:
    virtual ~Outlet() = default;

    // Why it has stopped for good. From any thread.
    virtual std::optional<std::string> fault() const = 0;
};

// `name` is one that scan_sound_cards() gives, a part of only one, or "default".
std::unique_ptr<Outlet> open_sound_card(const std::string& name, double latency,
                                        const BeamSettings& beam,
                                        const std::shared_ptr<Player>& player);

// Little-endian samples, as fast as the reader takes them.
std::unique_ptr<Outlet> open_pipe(const std::string& path, SampleFormat format,
                                  const std::shared_ptr<Player>& player);

std::vector<DeviceReport> scan_sound_cards();

}  // namespace plotd::scope
