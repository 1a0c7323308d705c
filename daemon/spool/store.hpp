// The state folder: the index, each job's files, and the policy by which they are pruned.
#pragma once

#include <atomic>
#include <deque>

#include "plotd/daemon/spool/index.hpp"
#include "plotd/daemon/spool/stop_numbers.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {

// Where a machine's stored state is kept.
std::filesystem::path machine_path_in(const std::filesystem::path& state_folder,
                                      std::string_view name);

// Safe to call from any thread.
class Store {
public:
    // Makes the folder, private to this user, and keeps other daemons out of it. Without one, the
    // store is in memory and keeps no journals.
    Store(const std::optional<std::filesystem::path>& folder, const Limits& limits);

    // Call it once, after any migration. It counts the files, and prunes the jobs.
    void take_stock();

    const Limits& limits() const { return limits_; }
    Index& index() { return index_; }
    StopNumbers& stop_numbers() { return stop_numbers_; }
    bool keeps_journals() const { return !folder_.empty(); }

    std::filesystem::path journal_path(std::uint64_t job) const;
    std::filesystem::path toolpath_path(std::uint64_t job) const;
    std::filesystem::path checkpoint_path(std::uint64_t job, std::size_t part) const;

    // These are empty if there is no state folder.
    std::filesystem::path devices_path() const {
        return keeps_journals() ? folder_.parent_path() / "devices" : "";
    }
    std::filesystem::path machine_path(std::string_view name) const;
    std::filesystem::path desk_path(std::string_view name) const;

    // Removes a machine's state and desk.
    void forget_machine(std::string_view name) const;

    // A mark says that a machine's files belong to a device that has not been saved.
    void mark_trial(std::string_view name) const;
    void unmark_trial(std::string_view name) const;
    std::vector<std::string> marked_trials() const { return machines_with(".trial"); }

    // The names of the machines that have a file with this ending.
    std::vector<std::string> machines_with(std::string_view ending) const;

    // Makes room for a journal or a toolpath to grow, by pruning if need be, or throws Error.
    void admit(std::size_t bytes);

    // Removes a journal or a toolpath, if it exists, and counts its room as free.
    void discard(const std::filesystem::path& file);

    // Puts a toolpath that was made again in the place of the old one, safely on disk.
    void replace(const std::filesystem::path& file, const std::filesystem::path& by);

    // Removes all but the journal of a job that is over. From now on the job may be pruned.
    void retire(const JobRecord& record);

private:
    bool has_room(std::size_t bytes, std::uint64_t freed = 0) const;
    void prune(std::size_t bytes_wanted);

    std::filesystem::path folder_;  // of the journals
    Limits limits_;
    Descriptor lock_;
    Index index_;
    StopNumbers stop_numbers_;
    std::atomic<std::uint64_t> bytes_ = 0;  // of all journals and toolpaths
    std::mutex mutex_;
    std::deque<Index::Finished> finished_;
};

}  // namespace plotd
