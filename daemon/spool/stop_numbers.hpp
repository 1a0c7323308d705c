// Gives each stop a number that no other has had, so that a stale answer fits none.
#pragma once

#include <filesystem>
#include <mutex>

namespace plotd {

// Safe to call from any thread. The count has a file of its own, which still takes writes when the
// disk is full and the index does not.
class StopNumbers {
public:
    // An empty path keeps nothing on disk.
    explicit StopNumbers(std::filesystem::path path);

    std::uint64_t next();

    // Later numbers will be above that of this stored stop, even if the file has been lost.
    void skip_past(std::uint64_t number);

private:
    bool write() const;

    std::filesystem::path path_;
    std::mutex mutex_;
    std::uint64_t last_ = 0;
};

}  // namespace plotd
