// Names the files that jobs write.
#pragma once

#include <cstdint>

#include "plotd/protocol/base/descriptor.hpp"

namespace plotd {

// Makes FOLDER/job-000007.ENDING, or job-000007-2.ENDING and so on if that exists: no file is ever
// overwritten, and no client's text gets into a path.
Descriptor create_job_file(const std::filesystem::path& folder, std::uint64_t job,
                           std::string_view ending);

}  // namespace plotd
