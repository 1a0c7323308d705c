// The index of jobs, in SQLite. It gives out numbers that no restart repeats.
#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <optional>

#include "plotd/daemon/spool/record.hpp"
#include "plotd/daemon/spool/sqlite.hpp"

namespace plotd {

// Safe to call from any thread. A change is on disk when its call returns.
class Index {
public:
    static constexpr std::uint64_t present_format = 3;

    // An index of an earlier format gains today's columns, and then wants migrate(). One of a later
    // format is refused untouched.
    explicit Index(const std::string& path);
    Index(const Index&) = delete;
    Index& operator=(const Index&) = delete;
    ~Index();

    // What has happened anyway is saved `now_or_later`: if this call throws, the record goes to
    // disk with the next that succeeds. So the index never holds a later event without an earlier
    // one.
    enum class Urgency { now_or_never, now_or_later };

    // Returns the job's number. A record whose `id` is 0 is added, and gets the next number.
    std::uint64_t save(const JobRecord& record, Urgency urgency = Urgency::now_or_never);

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

    // These are for daemon/spool/migrate. migrate() stores the records and the present format.
    std::uint64_t format() const { return format_; }
    std::vector<JobRecord> without_options() { return select("options = ''"); }
    std::string former_column(std::uint64_t job, std::uint64_t position, std::string_view name);
    void migrate(const std::vector<JobRecord>& records);

private:
    std::uint64_t write(const JobRecord& record);
    void write_with_unsaved(const std::function<void()>& work);
    std::vector<JobRecord> select(const std::string& condition);

    std::mutex mutex_;
    sqlite::Database database_;
    std::uint64_t format_ = 0;
    std::map<std::uint64_t, JobRecord> unsaved_;
};

std::uint64_t unix_seconds();

}  // namespace plotd
