// The folder in which one daemon keeps its jobs.
#pragma once

#include "plotd/protocol/descriptor.hpp"

namespace plotd {

// Makes the folder, private to this user, and keeps other daemons out while the result is held.
Descriptor lock_state_folder(const std::filesystem::path& folder);

}  // namespace plotd
