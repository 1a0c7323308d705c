#include "plotd/daemon/machine/protocol_runner.hpp"

#include "plotd/daemon/log/log.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd {

ProtocolRunner::ProtocolRunner(const LinkSettings& settings, const MakeLink& make_link)
    : target_(settings.target), link_(make_link(settings)), io_(settings.describe()) {
    io_.on_unknown_line = [this](std::string_view line) {
        log::warning("{} said {}", target_, quote(line));
    };
}

void ProtocolRunner::close() {
    link_->close();
    io_.output().clear();
    io_.take_bytes();
}

void ProtocolRunner::request_stop() {
    is_stopping_ = true;
    link_->abandon();
    wake();
}

void ProtocolRunner::pump(const std::function<bool()>& is_done, const Tick& tick) {
    Time give_up = Time::max();
    try {
        while (true) {
            const Time wanted = tick ? tick() : Time::max();
            write_some();
            if (is_done()) {
                return;
            }
            // Bytes that are on their way get a moment to arrive, so that no command is torn.
            const bool is_abandoned = !tick && is_interrupted && is_interrupted();
            if (is_abandoned) {
                const bool is_sent = io_.output().empty() && link_->backlog() == 0;
                give_up =
                    is_sent ? now() : std::min(give_up, now() + std::chrono::milliseconds(250));
            }
            if (is_stopping_) {
                give_up = std::min(give_up, now() + std::chrono::seconds(tick ? 4 : 0));
            }
            if (now() >= give_up) {
                throw LinkError(is_abandoned ? "the wait for the machine was interrupted."
                                             : "the daemon was stopped.");
            }
            exchange(std::min({wanted, io_.deadline(), give_up}));
            io_.advance(now());
        }
    } catch (...) {
        io_.abandon();
        throw;
    }
}

void ProtocolRunner::exchange(Time deadline) {
    link_->wait(!io_.output().empty(), deadline);
    if (!is_open()) {
        return;
    }
    if (const std::string_view received = link_->read(); !received.empty()) {
        log::debug("{} -> {}", target_, received);
        io_.receive(received);
    }
    write_some();
    io_.set_backlog(link_->backlog());
}

void ProtocolRunner::write_some() {
    std::string& output = io_.output();
    if (const std::size_t count = output.empty() ? 0 : link_->write(output); count != 0) {
        log::debug("{} <- {}", target_, output.substr(0, count));
        output.erase(0, count);
    }
}

}  // namespace plotd
