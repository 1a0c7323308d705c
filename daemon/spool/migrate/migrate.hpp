// Brings a state folder of format 1 or 2 up to the present format. No other folder knows those.
#pragma once

#include "plotd/daemon/spool/store.hpp"

namespace plotd {

// Runs at the start, before the index is read. Each step can be repeated after a crash. A job whose
// journal cannot be read is left without options, and is tried again at the next start.
void migrate_store(Store& store);

}  // namespace plotd
