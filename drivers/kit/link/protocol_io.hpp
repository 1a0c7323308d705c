// All that a device protocol knows of the world: bytes and time come in, and bytes go out.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "plotd/drivers/kit/link/link.hpp"
#include "plotd/drivers/kit/link/task.hpp"

namespace plotd {

// A sentence or two on the serial settings that garbled these bytes. Nothing for ordinary text.
std::optional<std::string> diagnose_line(std::string_view heard);

class ProtocolIo {
public:
    // `name` says where the machine is, for messages.
    explicit ProtocolIo(std::string name) : name_(std::move(name)) {}

    // The link's side.

    void receive(std::string_view bytes);

    // Resumes the protocol, so that it sees new bytes and the time. Call it by deadline().
    void advance(Time now);
    Time deadline() const { return deadline_; }

    // The bytes to send. The link removes those that it takes, and reports with set_backlog() how
    // many of them it has not yet sent.
    std::string& output() { return output_; }
    void set_backlog(std::size_t bytes) { backlog_ = bytes; }

    // These bracket a controller's connect(). In between, the machine has yet to show that it
    // speaks the protocol, so if it says anything unexpected, silence() suggests that its firmware
    // is wrong.
    void begin_greeting();
    void end_greeting();

    // Call this before destroying a task that is waiting here.
    void abandon() { waiting_ = nullptr; }

    // Called with each line that the protocol does not understand, and ignores.
    std::function<void(std::string_view)> on_unknown_line;

    // The protocol's side.

    Time now() const { return now_; }
    void send(std::string_view bytes) { output_ += bytes; }
    std::size_t unsent() const { return output_.size() + backlog_; }

    // A line ends in CR or LF. Empty lines are skipped.
    std::optional<std::string> take_line();
    std::string take_bytes() { return std::exchange(input_, {}); }

    struct Change : std::suspend_always {
        ProtocolIo* io;
        void await_suspend(std::coroutine_handle<> task) const { io->waiting_ = task; }
    };

    // Awaits the next advance(), which may come for any reason.
    Change change(Time deadline) {
        deadline_ = deadline;
        return {{}, this};
    }

    Task<> sleep(Duration duration);

    // The next line, or nothing if the deadline comes first.
    Task<std::optional<std::string>> line_by(Time deadline);

    // The same, but time in which the daemon was stalled does not count as the machine's silence.
    Task<std::optional<std::string>> line_within(Duration timeout);

    // The next line. Throws silence() if no line comes in time.
    Task<std::string> line(Duration timeout);

    // The awaited answer has not come. Says what was heard instead, and what that suggests.
    LinkError silence() const;

    // For an answer that came and makes no sense.
    Error misunderstanding(std::string_view answer) const;

private:
    std::string name_;
    std::string input_;
    std::string heard_;  // the latest input, whether or not it has been taken
    bool is_greeting_ = false;
    std::string output_;
    std::size_t backlog_ = 0;
    Time now_;
    Time deadline_;
    std::coroutine_handle<> waiting_;
};

}  // namespace plotd
