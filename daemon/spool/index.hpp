// The index of jobs, in SQLite. It gives out numbers that no restart repeats.
#pragma once

#include <mutex>
#include <optional>

#include "plotd/daemon/spool/record.hpp"
#include "plotd/daemon/spool/sqlite.hpp"

namespace plotd {

// Safe to call from any thread. A change is on disk when its call returns.
class Index {
public:
    // Migrates an index of an earlier format, and refuses one of a later format untouched.
    explicit Index(const std::string& path);

    // Returns the job's number. A record whose `id` is 0 is added, and gets the next number.
    std::uint64_t save(const JobRecord& record);
    void remove(const std::vector<std::uint64_t>& ids);

    std::optional<JobRecord> find(std::uint64_t id);

    // Oldest first.
    std::vector<JobRecord> all() { return select("1"); }
    std::vector<JobRecord> unfinished() { return select("NOT is_over"); }

    struct Finished {
        std::uint64_t id;
        std::uint64_t ended;
        std::uint64_t journal_bytes;
    };

    // In the order in which they ended.
    std::vector<Finished> finished();

private:
    std::vector<JobRecord> select(const std::string& condition);

    std::mutex mutex_;
    sqlite::Database database_;
};

std::uint64_t unix_seconds();

}  // namespace plotd
