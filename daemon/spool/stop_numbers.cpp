#include "plotd/daemon/spool/stop_numbers.hpp"

#include <random>

#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/spool/slot_file.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd {

StopNumbers::StopNumbers(std::filesystem::path path) : path_(std::move(path)) {
    try {
        last_ = parse_whole_number(SlotFile::read(path_).value_or("0"));
    } catch (const Error& error) {
        log::warning("{}", error.what());
    }
    if (last_ == 0) {
        write();
    }
}

std::uint64_t StopNumbers::next() {
    const std::lock_guard lock(mutex_);
    ++last_;
    if (write()) {
        return last_;
    }
    // The next daemon would count to this number again, so take one that no count will reach.
    std::random_device chance;
    return std::uniform_int_distribution<std::uint64_t>(1ULL << 40, 1ULL << 50)(chance);
}

void StopNumbers::skip_past(std::uint64_t number) {
    const std::lock_guard lock(mutex_);
    last_ = std::max(last_, number);
}

// A job must be able to stop whatever the disk does, so a fault is only logged.
bool StopNumbers::write() const try {
    SlotFile::save(path_, std::to_string(last_));
    return true;
} catch (const Error& error) {
    log::warning("{}", error.what());
    return false;
}

}  // namespace plotd
