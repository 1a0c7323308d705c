#include "plotd/daemon/spool/index.hpp"

#include <fmt/format.h>

#include <chrono>
#include <set>

#include "plotd/daemon/log/log.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd {
namespace {

// Lists are stored as one text. No path or message holds this separator.
constexpr char list_separator = '\0';

template <class Record>
std::string columns_of() {
    std::vector<std::string> names;
    const Record record;
    Record::fields(record, [&](const char* name, const auto&) { names.emplace_back(name); });
    return join(names);
}

// For a table whose `keys` come before the record's own columns.
template <class Record>
std::string insertion(std::string_view table, std::string_view keys, std::string values) {
    const Record record;
    Record::fields(record, [&](const char*, const auto&) { values += ", ?"; });
    return fmt::format("REPLACE INTO {} ({}, {}) VALUES ({})", table, keys, columns_of<Record>(),
                       values);
}

template <class Record>
void bind_fields(sqlite::Statement& statement, const Record& record) {
    Record::fields(record, [&]<class T>(const char*, const T& value) {
        if constexpr (std::is_same_v<T, bool>) {
            statement.bind(std::uint64_t{value});
        } else if constexpr (std::is_same_v<T, JobState>) {
            statement.bind(to_string(value));
        } else if constexpr (std::is_same_v<T, std::vector<std::string>>) {
            statement.bind(join(value, {&list_separator, 1}));
        } else if constexpr (std::is_same_v<T, std::vector<PenReport>>) {
            std::vector<std::string> items(value.size());
            std::ranges::transform(value, items.begin(), &PenReport::to_text);
            statement.bind(join(items, {&list_separator, 1}));
        } else if constexpr (std::is_same_v<T, std::optional<Stop>>) {
            statement.bind(value ? value->to_text() : "");
        } else if constexpr (std::is_same_v<T, Options>) {
            statement.bind(value.empty() ? "" : to_string(DeviceUri{"job", "", value}));
        } else {
            statement.bind(value);
        }
    });
}

std::vector<std::string> list_in(const std::string& text) {
    const std::vector<std::string_view> items = split(text, list_separator);
    return {items.begin(), text.empty() ? items.begin() : items.end()};
}

template <class Record>
void read_fields(sqlite::Statement& row, Record& record) {
    Record::fields(record, [&]<class T>(const char*, T& value) {
        if constexpr (std::is_same_v<T, bool>) {
            value = row.next<std::uint64_t>() != 0;
        } else if constexpr (std::is_same_v<T, JobState>) {
            value = parse_job_state(row.next<std::string>());
        } else if constexpr (std::is_same_v<T, std::vector<std::string>>) {
            value = list_in(row.next<std::string>());
        } else if constexpr (std::is_same_v<T, std::vector<PenReport>>) {
            std::ranges::transform(list_in(row.next<std::string>()), std::back_inserter(value),
                                   PenReport::from_text);
        } else if constexpr (std::is_same_v<T, std::optional<Stop>>) {
            const auto text = row.next<std::string>();
            value = text.empty() ? std::nullopt : std::optional(Stop::from_text(text));
        } else if constexpr (std::is_same_v<T, Options>) {
            const auto text = row.next<std::string>();
            value = text.empty() ? Options{} : DeviceUri::parse(text).options;
        } else {
            row.read(value);
        }
    });
}

// A new column starts with the value that a new record has.
template <class Record>
void add_missing_columns(sqlite::Database& database, std::string_view table) {
    std::set<std::string> present;
    for (sqlite::Statement row = database.query("SELECT name FROM pragma_table_info(?)", table);
         row.step();) {
        present.insert(row.next<std::string>());
    }
    const Record record;
    Record::fields(record, [&]<class T>(const char* name, const T& value) {
        if (present.contains(name)) {
            return;
        }
        std::string initial = "''";
        if constexpr (std::is_arithmetic_v<T>) {
            initial = fmt::format("{}", static_cast<double>(value));
        }
        database.execute(
            fmt::format("ALTER TABLE {} ADD COLUMN {} DEFAULT {}", table, name, initial));
    });
}

}  // namespace

std::uint64_t unix_seconds() {
    const auto now = std::chrono::system_clock::now().time_since_epoch();
    return static_cast<std::uint64_t>(
        std::chrono::duration_cast<std::chrono::seconds>(now).count());
}

// With a rollback journal, unlike a write-ahead log, the one file holds all that was committed, and
// reading it needs no room on the disk. A journal that persists keeps its blocks for the next
// write.
Index::Index(const std::string& path) : database_(path) {
    if (sqlite::Statement row = database_.query("PRAGMA user_version"); row.step()) {
        row.read(format_);
    }
    if (format_ > present_format) {
        throw Error(fmt::format("{} has format {}, from a later plotd; this one knows format {}",
                                path, format_, present_format));
    }
    database_.execute("PRAGMA journal_mode = PERSIST; PRAGMA synchronous = FULL");
    if (format_ == 0) {
        database_.transaction([&] {
            database_.execute(fmt::format(
                "CREATE TABLE jobs (id INTEGER PRIMARY KEY AUTOINCREMENT, is_over, changed, {});"
                "CREATE TABLE parts (job, position, {}, PRIMARY KEY (job, position)) WITHOUT ROWID;"
                "PRAGMA user_version = {}",
                columns_of<JobRecord>(), columns_of<Part>(), present_format));
        });
        format_ = present_format;
    } else {
        database_.transaction([&] {
            add_missing_columns<JobRecord>(database_, "jobs");
            add_missing_columns<Part>(database_, "parts");
        });
    }
}

Index::~Index() {
    try {
        if (!unsaved_.empty()) {
            write_with_unsaved([] {});
        }
    } catch (const std::exception& error) {
        log::error("{}", error.what());
    }
}

std::uint64_t Index::save(const JobRecord& record, Urgency urgency) {
    const std::lock_guard lock(mutex_);
    if (urgency == Urgency::now_or_later) {
        unsaved_[record.id] = record;
        write_with_unsaved([] {});
        return record.id;
    }
    std::uint64_t id = 0;
    write_with_unsaved([&] { id = write(record); });
    return id;
}

void Index::write_with_unsaved(const std::function<void()>& work) {
    database_.transaction([&] {
        for (const auto& [id, record] : unsaved_) {
            write(record);
        }
        work();
    });
    unsaved_.clear();
}

std::uint64_t Index::write(const JobRecord& record) {
    static const std::string job_sql =
        insertion<JobRecord>("jobs", "id, is_over, changed", "NULLIF(?, 0), ?, ?");
    static const std::string part_sql = insertion<Part>("parts", "job, position", "?, ?");
    sqlite::Statement job =
        database_.query(job_sql, record.id, std::uint64_t{record.is_over()}, unix_seconds());
    bind_fields(job, record);
    job.step();
    const std::uint64_t id = database_.last_row();
    for (std::uint64_t position = 0; position < record.parts.size(); ++position) {
        sqlite::Statement part = database_.query(part_sql, id, position);
        bind_fields(part, record.parts[position]);
        part.step();
    }
    return id;
}

std::string Index::former_column(std::uint64_t job, std::uint64_t position, std::string_view name) {
    const std::lock_guard lock(mutex_);
    sqlite::Statement row = database_.query(
        fmt::format("SELECT ifnull({}, '') FROM parts WHERE job = ? AND position = ?", name), job,
        position);
    return row.step() ? row.next<std::string>() : "";
}

// Each job keeps the time at which it ended, by which it is pruned.
void Index::migrate(const std::vector<JobRecord>& records) {
    const std::lock_guard lock(mutex_);
    database_.transaction([&] {
        for (const JobRecord& record : records) {
            std::uint64_t changed = 0;
            if (auto row = database_.query("SELECT changed FROM jobs WHERE id = ?", record.id);
                row.step()) {
                row.read(changed);
            }
            database_.run("UPDATE jobs SET changed = ? WHERE id = ?", changed, write(record));
        }
        database_.execute(fmt::format("PRAGMA user_version = {}", present_format));
    });
    format_ = present_format;
}

void Index::remove(const std::vector<std::uint64_t>& ids) {
    const std::lock_guard lock(mutex_);
    database_.transaction([&] {
        for (const std::uint64_t id : ids) {
            database_.run("DELETE FROM jobs WHERE id = ?", id);
            database_.run("DELETE FROM parts WHERE job = ?", id);
        }
    });
}

std::optional<JobRecord> Index::find(std::uint64_t id) {
    std::vector<JobRecord> found = select(fmt::format("id = {}", id));
    return found.empty() ? std::nullopt : std::optional(std::move(found.front()));
}

std::vector<JobRecord> Index::select(const std::string& condition) {
    const std::lock_guard lock(mutex_);
    std::vector<JobRecord> records;
    sqlite::Statement row =
        database_.query(fmt::format("SELECT id, jobs.{}, parts.{} FROM jobs JOIN parts ON job = id "
                                    "WHERE {} ORDER BY id, position",
                                    join(split(columns_of<JobRecord>(), ' '), " jobs."),
                                    join(split(columns_of<Part>(), ' '), " parts."), condition));
    while (row.step()) {
        JobRecord record{row.next<std::uint64_t>()};
        read_fields(row, record);
        if (records.empty() || records.back().id != record.id) {
            records.push_back(std::move(record));
        }
        read_fields(row, records.back().parts.emplace_back());
    }
    return records;
}

std::vector<Index::Finished> Index::finished() {
    const std::lock_guard lock(mutex_);
    std::vector<Finished> jobs;
    sqlite::Statement row = database_.query(
        "SELECT id, changed, journal_bytes FROM jobs WHERE is_over ORDER BY changed, id");
    while (row.step()) {
        jobs.push_back(
            {row.next<std::uint64_t>(), row.next<std::uint64_t>(), row.next<std::uint64_t>()});
    }
    return jobs;
}

}  // namespace plotd
