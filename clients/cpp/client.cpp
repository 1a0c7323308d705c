#include "plotd/client.hpp"

#include <poll.h>
#include <sys/socket.h>

#include <cerrno>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/binary/frame.hpp"
#include "plotd/protocol/binary/reply_codec.hpp"
#include "plotd/protocol/binary/writer.hpp"

namespace plotd {
namespace {

constexpr std::size_t write_size = std::size_t{48} << 10;
constexpr std::size_t longest_reply = std::size_t{256} << 20;

ByteSource source_of(const Descriptor& socket) {
    return [&socket](std::span<char> space) -> std::size_t {
        try {
            return socket.read(space);
        } catch (const Error&) {
            return 0;  // a reset connection has ended like any other
        }
    };
}

}  // namespace

Client::Client(Descriptor socket, const std::string& token)
    : socket_(std::move(socket)), input_(source_of(socket_)) {
    welcome_ = ask<Welcome>(Hello{protocol_version, token});
}

Client::~Client() {
    try {
        Client::flush();
    } catch (const std::exception&) {
        // A caller who wants to know how the job went calls end().
    }
}

std::uint64_t Client::open(const std::string& devices, Options options) {
    Open job{{}, std::move(options)};
    for (const std::string_view name : split(devices, ',')) {
        if (!name.empty()) {
            job.devices.emplace_back(name);
        }
    }
    return open(job);
}

void Client::flush() {
    Canvas::flush();
    write_out();
    throw_if_refused();
}

void Client::send(const DrawingCommand& command, std::uint64_t line) {
    binary::append_request(output_, command, line);
    ++requests_;
    if (output_.size() >= write_size) {
        write_out();
        throw_if_refused();
    }
}

void Client::watch(std::uint64_t job, const std::function<bool(const JobReport&)>& listener) {
    submit(JobRequest{JobRequest::Verb::watch, job});
    while (true) {
        const JobReport report = std::get<JobReport>(await_reply());
        if (!listener(report) || (job != 0 && is_finished(report.state))) {
            return;
        }
    }
}

Reply Client::exchange(const Command& request) {
    submit(request);
    return await_reply();
}

void Client::submit(const Command& request) {
    Canvas::flush();
    binary::append_request(output_, request);
    ++requests_;
    write_out();
}

// Faults about earlier drawing may come first. The first fault is the cause of those after it.
Reply Client::await_reply() {
    std::optional<Fault> first_fault;
    while (const std::optional<Reply> reply = read_reply()) {
        const auto* const fault = std::get_if<Fault>(&*reply);
        if (fault == nullptr && !first_fault) {
            return *reply;
        }
        first_fault = first_fault ? first_fault : *fault;
        if (fault == nullptr || fault->request == requests_) {
            break;
        }
    }
    if (first_fault) {
        throw DaemonError(*first_fault);
    }
    throw Error("the daemon closed the connection on " + socket_.name());
}

// If the daemon has gone, the next read tells why.
void Client::write_out() {
    std::string_view bytes = output_;
    while (!bytes.empty()) {
        const ssize_t count = ::send(socket_.number(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
        if (count < 0 && errno != EINTR) {
            break;
        }
        bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    }
    output_.clear();
}

// The daemon sends nothing unasked but a fault, so any waiting input is a fault or a hang-up.
void Client::throw_if_refused() {
    pollfd state{socket_.number(), POLLIN, 0};
    if (input_.bytes().empty() && ::poll(&state, 1, 0) <= 0) {
        return;
    }
    const std::optional<Reply> reply = read_reply();
    if (reply && std::holds_alternative<Fault>(*reply)) {
        throw DaemonError(std::get<Fault>(*reply));
    }
    throw Error("the daemon closed the connection on " + socket_.name());
}

std::optional<Reply> Client::read_reply() {
    const std::optional<std::string_view> message = binary::read_frame(input_, longest_reply);
    return message ? std::optional(binary::decode_reply(*message)) : std::nullopt;
}

}  // namespace plotd
