// A connection's place among the limited number that a listener has.
#pragma once

#include <atomic>
#include <chrono>
#include <optional>
#include <string>

namespace plotd {

// When all slots are taken, a new client gets the slot of an idle client. So idle and
// unauthenticated connections cannot lock others out.
class ConnectionSlot {
public:
    using Clock = std::chrono::steady_clock;

    // A new client keeps its slot at least this long, which is enough to send its hello.
    static constexpr std::chrono::seconds new_client_grace{1};

    void hold() { free_from_ = Clock::time_point::max(); }
    void mark_idle_after(Clock::duration grace) { free_from_ = Clock::now() + grace; }
    Clock::time_point free_from() const { return free_from_; }

    std::optional<std::string> refusal;  // if set, the client gets only this message
    std::atomic<bool> is_evicted = false;

private:
    std::atomic<Clock::time_point> free_from_ = Clock::now() + new_client_grace;
};

}  // namespace plotd
