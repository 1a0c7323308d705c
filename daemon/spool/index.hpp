// The index of jobs, in SQLite. It gives out numbers that no restart repeats.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "plotd/daemon/spool/record.hpp"

namespace SQLite {  // NOLINT(readability-identifier-naming): the library's own name
class Database;
}

namespace plotd {

// Safe to call from any thread. A change is on disk when its call returns.
class Index {
public:
    static constexpr int present_format = 3;
    static constexpr const char* schema =
        "CREATE TABLE jobs (id INTEGER PRIMARY KEY AUTOINCREMENT, is_over, changed, journal_bytes, "
        "record); PRAGMA user_version = 3";

    // With a rollback journal, unlike a write-ahead log, the one file holds all that was committed,
    // and reading it needs no room on the disk. A journal that persists keeps its blocks for the
    // next write.
    static constexpr const char* settings =
        "PRAGMA journal_mode = PERSIST; PRAGMA synchronous = FULL";

    // An index of a later format is refused untouched. One of an earlier format must be migrated
    // before any other call.
    explicit Index(std::string path);
    Index(const Index&) = delete;
    Index& operator=(const Index&) = delete;
    ~Index();

    const std::string& path() const { return path_; }

    // What has happened anyway is saved `now_or_later`: if this call throws, the record goes to
    // disk with the next that succeeds. So the index never holds a later event without an earlier
    // one.
    enum class Urgency { now_or_never, now_or_later };

    // Returns the job's number. A record whose `id` is 0 is added, and gets the next number.
    std::uint64_t save(const JobRecord& record, Urgency urgency = Urgency::now_or_never);

    void remove(const std::vector<std::uint64_t>& ids);

    std::optional<JobRecord> find(std::uint64_t id);

    // Oldest first. The condition is in SQL.
    std::vector<JobRecord> select(const std::string& condition);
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
    // Holds the lock meanwhile, and turns SQLite's faults into an Error.
    void use(const std::function<void()>& work);

    std::uint64_t write(const JobRecord& record);
    void write_with_unsaved(const std::function<void()>& work);

    std::string path_;
    std::mutex mutex_;
    std::unique_ptr<SQLite::Database> database_;
    std::map<std::uint64_t, JobRecord> unsaved_;
};

std::uint64_t unix_seconds();

}  // namespace plotd
