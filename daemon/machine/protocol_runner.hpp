// Runs a controller's tasks: it carries bytes and the time between a Link and a ProtocolIo.
#pragma once

#include <atomic>
#include <functional>

#include "plotd/drivers/kit/link/protocol_io.hpp"

namespace plotd {

// All but is_present(), wake() and request_stop() belong to the machine's thread.
class ProtocolRunner {
public:
    // Called after each step of the task, before its bytes are sent. Returns the deadline for its
    // next call.
    using Tick = std::function<Time()>;

    ProtocolRunner(const LinkSettings& settings, const MakeLink& make_link);

    bool is_present() const { return link_->is_present(); }
    bool is_open() const { return link_->is_open(); }
    void open(const std::string& port) { link_->open(port); }
    void close();
    Time now() const { return link_->now(); }
    ProtocolIo& io() { return io_; }

    // Returns when the task is done. Throws the task's Error, or a LinkError if the link breaks.
    template <class Start>
    auto run(Start start, const Tick& tick = {}) {
        io_.advance(now());
        auto task = start();
        task.start();
        pump([&] { return task.is_done(); }, tick);
        return task.result();
    }

    // Sleeps until wake() or the deadline. Throws a LinkError if the link breaks meanwhile.
    void idle(Time deadline = Time::max()) { exchange(deadline); }

    void wake() { link_->wake(); }

    // If this is set and returns true, a task without a Tick is abandoned with a LinkError.
    std::function<bool()> is_interrupted;

    // A task that has a Tick gets a few seconds to lift the pen. Any other is abandoned at once.
    void request_stop();
    bool is_stopping() const { return is_stopping_; }

private:
    void pump(const std::function<bool()>& is_done, const Tick& tick);
    void exchange(Time deadline);
    void write_some();

    std::string target_;
    std::unique_ptr<Link> link_;
    ProtocolIo io_;
    std::atomic<bool> is_stopping_ = false;
};

}  // namespace plotd
