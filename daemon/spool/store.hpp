// The state folder: the index, the journals and checkpoints, and the policy by which they are
// pruned.
#pragma once

#include <atomic>
#include <deque>

#include "plotd/daemon/spool/index.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {

// Safe to call from any thread.
class Store {
public:
    // Makes the folder, private to this user, and keeps other daemons out of it. Without one, the
    // store is in memory and keeps no journals.
    Store(const std::optional<std::filesystem::path>& folder, const Limits& limits);

    const Limits& limits() const { return limits_; }
    Index& index() { return index_; }
    bool keeps_journals() const { return !folder_.empty(); }

    std::filesystem::path journal_path(std::uint64_t job) const;
    std::filesystem::path checkpoint_path(std::uint64_t job, std::size_t part) const;

    // Makes room for a journal to grow, by pruning if need be, or throws Error.
    void admit(std::size_t bytes);

    // From now on this job may be pruned.
    void retire(const JobRecord& record);

private:
    bool has_room(std::size_t bytes, std::uint64_t freed = 0) const;
    void prune(std::size_t bytes_wanted);
    void remove_files(std::uint64_t job);

    std::filesystem::path folder_;  // of the journals
    Limits limits_;
    Descriptor lock_;
    Index index_;
    std::atomic<std::uint64_t> bytes_ = 0;  // of all journals
    std::mutex mutex_;
    std::deque<Index::Finished> finished_;
};

}  // namespace plotd
