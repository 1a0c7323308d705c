// Records a display's samples as a WAV file for each job.
#pragma once

#include "plotd/drivers/driver.hpp"
#include "plotd/drivers/scope/settings.hpp"

namespace plotd::scope {

AnyDevice make_wav_device(std::filesystem::path folder, const BeamSettings& beam,
                          SampleFormat format);

}  // namespace plotd::scope
