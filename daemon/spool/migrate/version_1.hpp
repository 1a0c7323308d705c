// Reads the checkpoints of format 1, which release 0.1.0 wrote.
#pragma once

#include "plotd/daemon/spool/checkpoint.hpp"
#include "plotd/daemon/spool/toolpath.hpp"
#include "plotd/drivers/kit/motion/placement.hpp"
#include "plotd/protocol/budget.hpp"

namespace plotd {

// Stands in a part's `placement` until the job's first resume, as format 1 froze none.
inline constexpr std::string_view version_1_placement = "as its URI says";

struct Version1Checkpoint {
    Checkpoint checkpoint;  // its mark counts nothing for dots
    std::optional<MachinePoint> origin_count;
};

// Nothing if the file is missing or of another format.
std::optional<Version1Checkpoint> read_version_1_checkpoint(const std::filesystem::path& path);

// The same place, as a checkpoint in `toolpath`.
Checkpoint convert_version_1_checkpoint(const Checkpoint& old, ToolpathReader& toolpath,
                                        std::uint64_t length, const Budget& budget);

}  // namespace plotd
