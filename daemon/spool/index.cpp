#include "plotd/daemon/spool/index.hpp"

namespace plotd {

Index::Index(const std::string& path) : database_(path) {
    database_.execute(
        "PRAGMA journal_mode = WAL;"
        "CREATE TABLE IF NOT EXISTS jobs (id INTEGER PRIMARY KEY AUTOINCREMENT)");
}

std::uint64_t Index::add_job() {
    const std::lock_guard lock(mutex_);
    database_.run("INSERT INTO jobs DEFAULT VALUES");
    return database_.last_row();
}

}  // namespace plotd
