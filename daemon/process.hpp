// The settings of the daemon's process as a whole.
#pragma once

namespace plotd {

void prepare_process();

// Tells systemd, if it has started this process, as sd_notify(3) does.
void notify_supervisor(const char* state);

}  // namespace plotd
