// Interrupts work that nobody waits for any more.
#pragma once

#include <condition_variable>
#include <thread>

#include "plotd/daemon/server/client_stream.hpp"
#include "plotd/protocol/budget.hpp"

namespace plotd::web {

// The client's own thread is busy with the work, so another one watches its connection.
class ClientWatch {
public:
    ClientWatch(const ClientStream& client, const Limits& limits)
        : budget_(limits, has_left_),
          thread_([this, &client](const std::stop_token& stop) { watch(client, stop); }) {}

    // It is interrupted once the client has left, or the daemon is stopping.
    const Budget& budget() const { return budget_; }

private:
    void watch(const ClientStream& client, const std::stop_token& stop) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any sleep;
        while (!stop.stop_requested() && !has_left_) {
            sleep.wait_for(lock, stop, std::chrono::milliseconds(20), [] { return false; });
            has_left_ = client.has_hung_up() || client.is_stopping();
        }
    }

    std::atomic<bool> has_left_ = false;
    Budget budget_;
    std::jthread thread_;
};

}  // namespace plotd::web
