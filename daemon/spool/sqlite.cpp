#include "plotd/daemon/spool/sqlite.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <system_error>

#include "plotd/protocol/base/error.hpp"

namespace plotd::sqlite {
namespace {

int check(sqlite3* database, int result) {
    if (result != SQLITE_OK && result != SQLITE_ROW && result != SQLITE_DONE) {
        const char* const file = sqlite3_db_filename(database, "main");
        const int cause = result == SQLITE_IOERR ? sqlite3_system_errno(database) : 0;
        throw Error(fmt::format(
            "cannot use the job index {}: {}", file != nullptr ? file : "",
            cause != 0 ? std::generic_category().message(cause) : sqlite3_errmsg(database)));
    }
    return result;
}

}  // namespace

Statement::Statement(sqlite3* database, std::string_view sql)
    : database_(database), statement_(nullptr, sqlite3_finalize) {
    sqlite3_stmt* statement = nullptr;
    check(database, sqlite3_prepare_v2(database, sql.data(), static_cast<int>(sql.size()),
                                       &statement, nullptr));
    statement_.reset(statement);
}

void Statement::bind(std::uint64_t value) {
    check(database_,
          sqlite3_bind_int64(statement_.get(), ++parameter_, static_cast<sqlite3_int64>(value)));
}

void Statement::bind(double value) {
    check(database_, sqlite3_bind_double(statement_.get(), ++parameter_, value));
}

void Statement::bind(std::string_view value) {
    check(database_,
          sqlite3_bind_text(statement_.get(), ++parameter_, value.empty() ? "" : value.data(),
                            static_cast<int>(value.size()), SQLITE_TRANSIENT));
}

bool Statement::step() {
    column_ = 0;
    return check(database_, sqlite3_step(statement_.get())) == SQLITE_ROW;
}

void Statement::read(std::uint64_t& value) {
    value = static_cast<std::uint64_t>(sqlite3_column_int64(statement_.get(), column_++));
}

void Statement::read(double& value) {
    value = sqlite3_column_double(statement_.get(), column_++);
}

void Statement::read(std::string& value) {
    const auto* const text = sqlite3_column_text(statement_.get(), column_);
    value.assign(text, text + sqlite3_column_bytes(statement_.get(), column_++));
}

Database::Database(const std::string& path) : database_(nullptr, sqlite3_close) {
    sqlite3* database = nullptr;
    const int result = sqlite3_open(path.c_str(), &database);
    database_.reset(database);
    if (result != SQLITE_OK) {
        throw Error(fmt::format("cannot open the job index {}: {}", path, sqlite3_errstr(result)));
    }
    sqlite3_busy_timeout(database, 2000);
}

void Database::execute(const std::string& sql) {
    check(database_.get(), sqlite3_exec(database_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

void Database::roll_back() noexcept {
    sqlite3_exec(database_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

std::uint64_t Database::last_row() const {
    return static_cast<std::uint64_t>(sqlite3_last_insert_rowid(database_.get()));
}

}  // namespace plotd::sqlite
