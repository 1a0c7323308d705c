// An oscilloscope in XY mode: on a sound card, on a pipe, or recorded in WAV files.
#pragma once

#include "plotd/drivers/driver.hpp"
#include "plotd/drivers/scope/outlet.hpp"

namespace plotd::scope {

using OpenOutlet = std::function<std::unique_ptr<Outlet>(const std::shared_ptr<Player>&)>;

// The outlet is opened for the first frame and stays open, since silence would park the spot at the
// centre. After a fault the next job opens it again.
AnyDevice make_live_device(const BeamSettings& beam, OpenOutlet open_outlet);

AnyDevice make_wav_device(std::filesystem::path folder, const BeamSettings& beam,
                          SampleFormat format);

extern const Driver driver;

}  // namespace plotd::scope
