// How far a machine has provably come in a toolpath.
#pragma once

#include <condition_variable>
#include <thread>

#include "plotd/daemon/spool/slot_file.hpp"
#include "plotd/drivers/kit/motion/step_queue.hpp"

namespace plotd {

struct Checkpoint {
    Mark mark = 0;
    std::uint32_t pen = 0;   // the last that the plot took up; 0 before the first
    std::uint32_t copy = 0;  // from 0

    // The stops of this copy that the operator has attended to.
    std::uint32_t pauses = 0;
    std::uint32_t refills = 0;

    bool operator==(const Checkpoint&) const = default;
};

// Nothing if the file is missing or damaged, or belongs to a job with another identity.
std::optional<Checkpoint> read_checkpoint(const std::filesystem::path& path,
                                          const std::string& identity);

// Returns when it would survive a power cut.
void write_checkpoint(const std::filesystem::path& path, const std::string& identity,
                      const Checkpoint& checkpoint);

// Keeps the checkpoint of a plot that is running. A thread of its own syncs it about once a second,
// so that the machine never waits for the disk.
class CheckpointWriter {
public:
    // `first` is on disk when this returns. The toolpath is synced before each later checkpoint, in
    // case it is still growing.
    CheckpointWriter(const std::filesystem::path& path, std::string identity,
                     const Checkpoint& first, const std::filesystem::path& toolpath);

    const Checkpoint& last() const { return last_; }

    // Survives a crash of the daemon at once.
    void save(const Checkpoint& checkpoint);

    void sync();

private:
    void sync_until(const std::stop_token& stop);

    SlotFile file_;
    Descriptor toolpath_;
    std::string identity_;
    Checkpoint last_;
    std::mutex mutex_;
    std::condition_variable_any changed_;
    bool is_unsynced_ = false;
    std::jthread syncer_;
};

}  // namespace plotd
