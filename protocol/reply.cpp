#include "plotd/protocol/reply.hpp"

#include <algorithm>
#include <array>

#include "plotd/protocol/base/error.hpp"

namespace plotd {
namespace {

constexpr std::array<std::string_view, 8> job_state_names{"open", "queued", "plotting",  "paused",
                                                          "held", "done",   "cancelled", "failed"};

}  // namespace

std::string_view to_string(JobState state) {
    return job_state_names.at(static_cast<std::size_t>(state));
}

JobState parse_job_state(std::string_view name) {
    const auto* const found = std::ranges::find(job_state_names, name);
    if (found == job_state_names.end()) {
        throw Error(quote(name) + " is not a job state that this version knows");
    }
    return static_cast<JobState>(found - job_state_names.begin());
}

}  // namespace plotd
