// Does the I/O for a controller's tasks: it carries bytes between a link and a ProtocolIo, and
// keeps time.
#pragma once

#include <atomic>
#include <functional>

#include "plotd/drivers/kit/link/link.hpp"
#include "plotd/drivers/kit/link/protocol_io.hpp"
#include "plotd/drivers/kit/link/waiter.hpp"

namespace plotd {

// All but wake() and request_stop() belong to the machine's thread.
class ProtocolRunner {
public:
    // Is called whenever the task has acted, before its bytes go out. It gives the time by which it
    // wants the task to act again.
    using Turn = std::function<Time()>;

    explicit ProtocolRunner(LinkSettings settings)
        : settings_(std::move(settings)), io_(settings_.describe()) {}
    ~ProtocolRunner() { close(); }

    bool is_open() const { return link_.is_open(); }
    void open();
    void close();
    ProtocolIo& io() { return io_; }

    // Until the task is done. Throws its Error, or a LinkError if the link breaks.
    template <class Start>
    auto run(Start start, const Turn& turn = {}) {
        io_.advance(std::chrono::steady_clock::now());
        auto task = start();
        task.start();
        pump([&] { return task.is_done(); }, turn);
        return task.result();
    }

    // Sleeps until wake(). Throws a LinkError if the link breaks meanwhile.
    void idle();

    void wake() { waiter_.wake(); }

    // A task that has a Turn gets a few seconds to lift the pen. Any other is abandoned at once.
    void request_stop();
    bool is_stopping() const { return is_stopping_; }

private:
    void pump(const std::function<bool()>& is_done, const Turn& turn);
    void exchange(Time deadline);
    void write_some();
    void read_some();
    [[noreturn]] void hang_up() const;

    LinkSettings settings_;
    ProtocolIo io_;
    Descriptor link_;
    Waiter waiter_;
    std::atomic<bool> is_stopping_ = false;
};

}  // namespace plotd
