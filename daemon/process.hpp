// The settings of the daemon's process as a whole.
#pragma once

namespace plotd {

void prepare_process();

}  // namespace plotd
