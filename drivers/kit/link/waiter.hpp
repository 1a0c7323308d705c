// Lets a thread sleep until a descriptor is ready, a deadline passes or another thread wakes it.
#pragma once

#include <chrono>
#include <memory>
#include <optional>

namespace plotd {

// An Asio event loop of its own, so that a connection or a device can be written as straight code
// on a thread of its own. All but wake() belong to that thread.
class Waiter {
public:
    enum Condition : unsigned { readable = 1, writable = 2, broken = 4 };
    enum class Event { ready, woken, timed_out };
    using Deadline = std::optional<std::chrono::steady_clock::time_point>;

    Waiter();
    ~Waiter();

    // The descriptor stays the caller's, who calls forget() before closing it or outlives this.
    void watch(int descriptor);
    void forget();

    // For any of `conditions`, if a descriptor is watched.
    Event wait(unsigned conditions, Deadline deadline);

    // Ends the present wait, or else the next.
    void wake();

private:
    struct Loop;
    std::unique_ptr<Loop> loop_;
};

}  // namespace plotd
