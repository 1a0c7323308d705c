// The index of jobs, in SQLite. It gives out numbers that no restart repeats.
#pragma once

#include <mutex>

#include "plotd/daemon/spool/sqlite.hpp"

namespace plotd {

class Index {
public:
    explicit Index(const std::string& path);

    std::uint64_t add_job();

private:
    std::mutex mutex_;
    sqlite::Database database_;
};

}  // namespace plotd
