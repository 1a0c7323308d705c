// Keeps the computer from suspending, with a logind inhibitor lock.
#pragma once

#include <memory>
#include <string>

namespace plotd {

// The lock lasts as long as this object, or the daemon. It is asked for in the background, so a
// logind that is absent, slow or unwilling neither delays nor fails the caller.
class SleepInhibitor {
public:
    // `why` is shown to whoever tries to suspend the computer.
    explicit SleepInhibitor(std::string why);
    SleepInhibitor(const SleepInhibitor&) = delete;
    SleepInhibitor& operator=(const SleepInhibitor&) = delete;
    ~SleepInhibitor();

private:
    struct Request;
    std::shared_ptr<Request> request_;
};

}  // namespace plotd
