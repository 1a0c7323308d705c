// A client's connection, as its session sees it.
#pragma once

#include <chrono>
#include <optional>
#include <span>
#include <string_view>

namespace plotd {

// The calls block, and belong to the session's thread unless they say otherwise. Nothing is read
// until the session asks, so the socket itself holds back a client that outruns its job.
class ClientStream {
public:
    using Clock = std::chrono::steady_clock;
    using Deadline = std::optional<Clock::time_point>;

    enum class Event { ready, woken, timed_out, hung_up, stopping };

    virtual ~ClientStream() = default;

    // Returns the number of bytes read: nothing if no bytes have arrived yet, and 0 at the end
    // of the stream.
    virtual std::optional<std::size_t> read_some(std::span<char> space) = 0;

    // True if the connection broke before the client closed it, so some of its input
    // may be missing.
    virtual bool is_cut_short() const = 0;

    virtual Event wait_for_input(Deadline deadline) = 0;

    // Waits for wake(), and leaves any input unread. A client that has shut down only its sending
    // side does not count as hung up.
    virtual Event wait_for_wake(Deadline deadline) = 0;

    // Ends a wait, or the next one, from any thread.
    virtual void wake() = 0;

    // A client may leave without reading its replies, so a failure here is no error.
    virtual void write(std::string_view bytes) = 0;

    // The client is on a Unix socket, and is the daemon's own user or root.
    virtual bool is_owner() const = 0;

    // The client has closed at least its sending side. Any thread may ask.
    virtual bool has_hung_up() const = 0;

    // The daemon is shutting down. Any thread may ask.
    virtual bool is_stopping() const = 0;
};

}  // namespace plotd
