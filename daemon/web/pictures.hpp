// A job's drawing, replayed from its journal for a browser. Both throw Error if it has no journal.
#pragma once

#include "plotd/daemon/jobs/job_registry.hpp"

namespace plotd::web {

// Its first frame, as docs/console.md describes.
std::string preview_of(JobRegistry& registry, std::uint64_t job);

std::string svg_of(JobRegistry& registry, std::uint64_t job);

}  // namespace plotd::web
