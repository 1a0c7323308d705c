// Reads a job back from a daemon's spool.
#pragma once

#include <memory>

#include "plotd/client.hpp"
#include "plotd/clients/readers/kit/drawing.hpp"

namespace plotd {

// `daemon` must outlive the result.
std::unique_ptr<Drawing> read_spooled_job(Client& daemon, std::uint64_t job);

}  // namespace plotd
