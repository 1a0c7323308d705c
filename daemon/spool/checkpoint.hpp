// How far a machine has provably come in a job, in a small file that is rewritten as it goes.
#pragma once

#include <chrono>

#include "plotd/drivers/machine_device.hpp"
#include "plotd/protocol/base/descriptor.hpp"

namespace plotd {

struct Checkpoint {
    Mark mark = 0;
    std::uint32_t pen = 0;  // the one in the machine's holder; 0 before the first
    Calibration calibration;
};

// Two slots are written in turn, so that a write which the power cuts short leaves the one before.
class CheckpointFile {
public:
    // Makes the file if there is none. After that it never grows, so a full disk cannot stop a
    // plot.
    explicit CheckpointFile(const std::filesystem::path& path);

    const Checkpoint& last() const { return last_; }

    // Survives a crash of the daemon at once, and a power cut after a second or so. It does not
    // wait for the disk, as the machine would wait too.
    void save(const Checkpoint& checkpoint);

    void sync() const { file_.sync(); }

private:
    Descriptor file_;
    Checkpoint last_;
    std::uint64_t serial_ = 0;
    std::chrono::steady_clock::time_point next_writeback_;
};

}  // namespace plotd
