#include "plotd/daemon/server/session.hpp"

#include "plotd/daemon/jobs/control.hpp"
#include "plotd/daemon/jobs/intake.hpp"
#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/server/requests.hpp"
#include "plotd/daemon/server/token.hpp"
#include "plotd/daemon/server/watch.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/binary/frame.hpp"
#include "plotd/protocol/binary/reader.hpp"
#include "plotd/protocol/binary/reply_codec.hpp"
#include "plotd/protocol/text/reader.hpp"
#include "plotd/protocol/text/reply_format.hpp"

namespace plotd {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t most_bytes_before_hello = 4096;

class Session {
public:
    Session(ClientStream& client, ConnectionSlot& slot, JobRegistry& registry,
            const SessionOptions& options)
        : client_(client), slot_(slot), registry_(registry), options_(options) {
        if (slot.refusal) {
            hello_deadline_ = ClientStream::Clock::now() + 250ms;
        } else if (options.token) {
            hello_deadline_ = ClientStream::Clock::now() +
                              std::chrono::seconds(registry.limits().handshake_seconds);
        }
    }

    void run() {
        try {
            choose_protocol();
            while (step()) {
            }
            if (job_ && job_->needs_whole()) {
                throw StreamError("the client left without sending end");
            }
            if (job_ && job_->options().is_cancelled_by_hang_up) {
                cancel_job(registry_, job_->id());
            }
            if (job_) {
                handle(End{});
            }
        } catch (const std::exception& error) {
            refuse(slot_.refusal.value_or(error.what()));
        }
    }

private:
    std::size_t read(std::span<char> space) {
        while (!client_.is_stopping()) {
            if (hello_deadline_ && bytes_read_ > most_bytes_before_hello) {
                throw StreamError("too many bytes before hello");
            }
            if (const std::optional<std::size_t> count = client_.read_some(space)) {
                if (*count == 0 && client_.is_cut_short()) {
                    throw StreamError("the connection broke");
                }
                bytes_read_ += *count;
                return *count;
            }
            if (job_) {
                job_->flush();
            } else if (!hello_deadline_ && !is_in_set_up_) {
                slot_.mark_idle_after(std::chrono::seconds(registry_.limits().handshake_seconds));
            }
            if (client_.wait_for_input(hello_deadline_) == ClientStream::Event::timed_out) {
                throw StreamError(fmt::format("no hello within the limit handshake-seconds = {}",
                                              registry_.limits().handshake_seconds));
            }
        }
        throw StreamError(slot_.is_evicted
                              ? "this connection was idle, and another client needed its place"
                              : "the daemon is stopping");
    }

    void choose_protocol() {
        is_binary_ = input_.fill_to(1) && binary::starts_binary_stream(input_.bytes().front());
        if (is_binary_) {
            reader_ = std::make_unique<binary::Reader>(input_, registry_.limits().message_bytes);
        } else {
            reader_ = std::make_unique<text::Reader>(input_, registry_.limits().line_bytes);
        }
        if (slot_.refusal) {
            throw StreamError(*slot_.refusal);
        }
        needs_hello_ = is_binary_ || options_.token;
    }

    // False at the end of the input.
    bool step() {
        is_in_set_up_ = false;
        try {
            const std::optional<Command> command = reader_->next();
            if (command && needs_hello_ && !std::holds_alternative<Hello>(*command)) {
                throw StreamError(options_.token ? "TCP needs a token: start with hello token=TOKEN"
                                                 : "the first request must be hello");
            }
            if (command) {
                slot_.hold();
                std::visit([this](const auto& kind) { handle(kind); }, *command);
            }
            return command.has_value();
        } catch (const StreamError&) {
            throw;
        } catch (const Error& error) {
            if (needs_hello_) {
                throw;
            }
            refuse(error.what());
            return true;
        }
    }

    // Ends the job, if there is one, and tells the client.
    void refuse(const std::string& cause) {
        const Position at = reader_ ? reader_->position() : Position{};
        Fault fault{at.line, at.request, 0, cause};
        const std::string place =
            at.line != 0 ? fmt::format("line {}", at.line) : fmt::format("request {}", at.request);
        if (job_) {
            fault.job = job_->fail(place + ": " + cause).job;
            job_.reset();
            failure_ = fmt::format("job {} failed at {}: {}", fault.job, place, cause);
        } else if (!failure_) {
            failure_ = fmt::format("no job is open after the fault at {}: {}", place, cause);
        }
        reply(fault);
    }

    void reply(const Reply& reply) {
        client_.write(is_binary_ ? binary::encode_reply(reply) : text::to_lines(reply));
    }

    // Refuses a request, and leaves everything as it is.
    void decline(const std::string& cause) {
        const Position at = reader_->position();
        reply(Fault{at.line, at.request, 0, cause});
    }

    void open(const Open& request) {
        failure_.reset();
        job_ = std::make_unique<Intake>(registry_, request);
        job_->start();
    }

    // After a fault, the rest of the failed job's drawing is skipped, or it would open a new job.
    void handle(const DrawingCommand& command) {
        if (!job_ && !failure_) {
            open({});
        }
        if (job_) {
            job_->run(command);
        }
    }

    void handle(const Hello& hello) {
        if (options_.token && !is_same_token(hello.token, *options_.token)) {
            log::warning("refused a TCP client with a wrong token");
            throw StreamError(hello.token.empty() ? "TCP needs a token" : "the token is wrong");
        }
        if (hello.version == 0) {
            throw StreamError(fmt::format("there is no protocol version 0; this daemon speaks {}",
                                          protocol_version));
        }
        needs_hello_ = false;
        hello_deadline_.reset();
        reply(Welcome{std::min(hello.version, protocol_version), server_name,
                      registry_.limits().message_bytes, registry_.limits().work});
    }

    void handle(const Open& request) {
        if (job_) {
            throw Error("a job is open already; send end before the next open");
        }
        open(request);
        reply(Opened{job_->id()});
    }

    void handle(Sync /*request*/) {
        if (failure_) {
            decline(*failure_);
        } else {
            reply(job_ ? job_->sync() : Synced{});
        }
    }

    void handle(const End& request) {
        if (!job_) {
            decline(std::exchange(failure_, std::nullopt).value_or("no job is open"));
            return;
        }
        std::unique_ptr<Intake> job = std::exchange(job_, nullptr);
        job->note_remarks(remarks_of(request.remarks, request.on_looks));
        JobReport report =
            request.failure.empty() ? job->end() : job->fail(printable(request.failure));
        job.reset();
        if (report.state == JobState::failed && request.failure.empty()) {
            const Position at = reader_->position();
            reply(Fault{at.line, at.request, report.job, report.reason});
            return;
        }
        if (request.wait && !is_finished(report.state)) {
            report = await_job(client_, registry_, report.job, [](const JobRecord& record) {
                return record.is_over() || record.report().state == JobState::held;
            });
        }
        reply(report);
    }

    // Set-up keeps the connection to itself, so the next request must be the answer.
    DeviceRequest present(const Question& question) {
        is_in_set_up_ = true;
        reply(question);
        const std::optional<Command> command = reader_->next();
        const auto* const answer = command ? std::get_if<DeviceRequest>(&*command) : nullptr;
        if (answer == nullptr || answer->verb != DeviceRequest::Verb::set_up) {
            throw StreamError("set-up was given up, as its question got no answer");
        }
        return *answer;
    }

    template <class Request>
    void handle(const Request& request) {
        try {
            Requests{client_, registry_, [this](const Reply& answer) { reply(answer); },
                     [this](const Question& question) { return present(question); }}
                .handle(request);
        } catch (const StreamError&) {
            throw;
        } catch (const Error& error) {
            decline(error.what());
        }
    }

    void handle(GetStatus /*request*/) { reply(options_.status()); }

    void handle(GetConsole /*request*/) {
        if (options_.console_link.empty()) {
            return decline(
                "there is no link to give: this daemon's http is off, or you have come through it");
        }
        reply(ConsoleLink{options_.console_link});
    }

    ClientStream& client_;
    ConnectionSlot& slot_;
    JobRegistry& registry_;
    const SessionOptions& options_;
    ReadBuffer input_{[this](std::span<char> space) { return read(space); }};
    std::unique_ptr<CommandReader> reader_;
    bool is_binary_ = false;
    bool needs_hello_ = false;
    ClientStream::Deadline hello_deadline_;
    std::size_t bytes_read_ = 0;
    bool is_in_set_up_ = false;
    std::unique_ptr<Intake> job_;
    std::optional<std::string> failure_;  // from a fault until the next open or end
};

}  // namespace

void run_session(ClientStream& client, ConnectionSlot& slot, JobRegistry& registry,
                 const SessionOptions& options) {
    Session(client, slot, registry, options).run();
}

}  // namespace plotd
