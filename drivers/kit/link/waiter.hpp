// Lets a thread sleep until a descriptor is ready, a deadline passes or another thread wakes it.
#pragma once

#include <chrono>
#include <memory>
#include <optional>

namespace plotd {

// Each Waiter has its own Asio event loop, so that the thread of a connection or a device can be
// written as straight code. Only wake() may be called from another thread.
class Waiter {
public:
    enum Condition : unsigned { readable = 1, writable = 2, broken = 4 };
    enum class Event { ready, woken, timed_out };
    using Deadline = std::optional<std::chrono::steady_clock::time_point>;

    Waiter();
    ~Waiter();

    // The caller still owns the descriptor. It must stay open until forget(), or until this
    // Waiter is destroyed.
    void watch(int descriptor);
    void forget();

    // Waits for the deadline, for wake(), or for any of `conditions` on the watched descriptor.
    Event wait(unsigned conditions, Deadline deadline);

    // Ends the present wait. If nothing is waiting, the next wait ends at once.
    void wake();

private:
    struct Loop;
    std::unique_ptr<Loop> loop_;
};

}  // namespace plotd
