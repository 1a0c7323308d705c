// An oscilloscope in XY mode: on a sound card, on a pipe, or recorded in WAV files.
#pragma once

#include "plotd/drivers/driver.hpp"

namespace plotd::scope {

extern const Driver driver;

// Such a target is no path.
bool names_sound_card(std::string_view target);

}  // namespace plotd::scope
