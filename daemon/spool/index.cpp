#include "plotd/daemon/spool/index.hpp"

#include <SQLiteCpp/SQLiteCpp.h>
#include <fmt/format.h>
#include <sqlite3.h>

#include <chrono>

#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/spool/stored_json.hpp"

namespace plotd {
namespace {

std::int64_t as_integer(std::uint64_t number) {
    return static_cast<std::int64_t>(number);
}

std::uint64_t number_in(const SQLite::Column& column) {
    return static_cast<std::uint64_t>(column.getInt64());
}

}  // namespace

std::uint64_t unix_seconds() {
    const auto now = std::chrono::system_clock::now().time_since_epoch();
    return static_cast<std::uint64_t>(
        std::chrono::duration_cast<std::chrono::seconds>(now).count());
}

void Index::use(const std::function<void()>& work) {
    const std::lock_guard lock(mutex_);
    try {
        work();
    } catch (const SQLite::Exception& error) {
        const int cause = database_ && error.getErrorCode() == SQLITE_IOERR
                              ? sqlite3_system_errno(database_->getHandle())
                              : 0;
        throw Error(
            fmt::format("cannot use the job index {}: {}", path_,
                        cause != 0 ? std::generic_category().message(cause) : error.what()));
    }
}

Index::Index(std::string path) : path_(std::move(path)) {
    use([&] {
        database_ = std::make_unique<SQLite::Database>(
            path_, SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE, 2000);
        const int format = database_->execAndGet("PRAGMA user_version");
        if (format > present_format) {
            throw Error(
                fmt::format("{} has format {}, from a later plotd; this one knows format {}", path_,
                            format, present_format));
        }
        database_->exec(settings);
        if (format == 0) {
            SQLite::Transaction transaction(*database_);
            database_->exec(schema);
            transaction.commit();
        }
    });
}

Index::~Index() {
    try {
        if (!unsaved_.empty()) {
            use([&] { write_with_unsaved([] {}); });
        }
    } catch (const std::exception& error) {
        log::error("{}", error.what());
    }
}

std::uint64_t Index::save(const JobRecord& record, Urgency urgency) {
    std::uint64_t id = record.id;
    use([&] {
        if (urgency == Urgency::now_or_later) {
            unsaved_[record.id] = record;
            write_with_unsaved([] {});
        } else {
            write_with_unsaved([&] { id = write(record); });
        }
    });
    return id;
}

void Index::write_with_unsaved(const std::function<void()>& work) {
    SQLite::Transaction transaction(*database_);
    for (const auto& [id, record] : unsaved_) {
        write(record);
    }
    work();
    transaction.commit();
    unsaved_.clear();
}

std::uint64_t Index::write(const JobRecord& record) {
    SQLite::Statement job(*database_, "REPLACE INTO jobs VALUES (NULLIF(?, 0), ?, ?, ?, ?)");
    job.bind(1, as_integer(record.id));
    job.bind(2, record.is_over() ? 1 : 0);
    job.bind(3, as_integer(unix_seconds()));
    job.bind(4, as_integer(record.progress.journal_bytes));
    job.bind(5, to_stored(record));
    job.exec();
    return static_cast<std::uint64_t>(database_->getLastInsertRowid());
}

void Index::remove(const std::vector<std::uint64_t>& ids) {
    use([&] {
        database_->exec(fmt::format("DELETE FROM jobs WHERE id IN ({})", fmt::join(ids, ",")));
    });
}

std::optional<JobRecord> Index::find(std::uint64_t id) {
    std::vector<JobRecord> found = select(fmt::format("id = {}", id));
    return found.empty() ? std::nullopt : std::optional(std::move(found.front()));
}

std::vector<JobRecord> Index::select(const std::string& condition) {
    std::vector<JobRecord> records;
    use([&] {
        SQLite::Statement row(*database_,
                              "SELECT id, record FROM jobs WHERE " + condition + " ORDER BY id");
        while (row.executeStep()) {
            records.push_back(from_stored<JobRecord>(row.getColumn(1).getText()));
            records.back().id = number_in(row.getColumn(0));
        }
    });
    return records;
}

std::vector<Index::Finished> Index::finished() {
    std::vector<Finished> jobs;
    use([&] {
        SQLite::Statement row(
            *database_,
            "SELECT id, changed, journal_bytes FROM jobs WHERE is_over ORDER BY changed, id");
        while (row.executeStep()) {
            jobs.push_back({number_in(row.getColumn(0)), number_in(row.getColumn(1)),
                            number_in(row.getColumn(2))});
        }
    });
    return jobs;
}

}  // namespace plotd
