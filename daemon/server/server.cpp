#include "plotd/daemon/server/server.hpp"

#include <fcntl.h>
#include <netinet/tcp.h>

#include <list>
#include <thread>
#include <utility>

#include <boost/asio/generic/stream_protocol.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/thread_pool.hpp>

#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/server/socket_stream.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd {
namespace {

namespace asio = boost::asio;
using namespace std::chrono_literals;
using Stream = asio::generic::stream_protocol;
using ErrorCode = boost::system::error_code;

// Clients beyond the limit are told so, this many at a time. Any more are just closed.
constexpr std::size_t most_refusals = 32;

// A TCP client that waits for a job sends nothing, so only a keep-alive probe shows that
// it has gone.
constexpr int seconds_before_probe = 60;

struct Client {
    std::unique_ptr<SocketStream> stream;
    ConnectionSlot slot;
    std::atomic<bool> has_slot = false;
    std::jthread thread;
};

struct Listener {
    asio::basic_socket_acceptor<Stream> acceptor;
    asio::steady_timer retry;
    Service service;
    bool is_tcp = false;
    std::optional<Descriptor> waiting;  // accepted, and not yet given a thread
    std::list<Client> clients;
};

class AsioServer final : public Server {
public:
    void listen(const Descriptor& socket, Service service) override {
        Listener& listener = add_listener(std::move(service));
        listener.acceptor.assign(Stream(AF_UNIX, 0), ::fcntl(socket.number(), F_DUPFD_CLOEXEC, 0));
        accept(listener);
    }

    std::uint16_t listen(const TcpAddress& address, Service service) override {
        using asio::ip::tcp;
        try {
            const tcp::endpoint wanted = *tcp::resolver(context_)
                                              .resolve(address.host, std::to_string(address.port))
                                              .begin();
            tcp::acceptor acceptor(context_, wanted);
            const auto port = acceptor.local_endpoint().port();
            Listener& listener = add_listener(std::move(service));
            listener.is_tcp = true;
            listener.acceptor.assign(wanted.protocol(), acceptor.release());
            accept(listener);
            return port;
        } catch (const boost::system::system_error& error) {
            throw Error(fmt::format("cannot listen on {}:{}: {}", address.host, address.port,
                                    error.code().message()));
        }
    }

    void serve_only(Descriptor connection, Service service) override {
        admit(add_listener(std::move(service)), std::move(connection));
    }

    void run(const std::function<void()>& reload) override {
        await_signal(reload);
        context_.run();
        if (reloader_) {
            reloader_->join();
        }
    }

    void dismiss_clients() override {
        for (Listener& listener : listeners_) {
            std::ranges::for_each(listener.clients, [](Client& client) { client.stream->stop(); });
        }
        for (Listener& listener : listeners_) {
            listener.clients.clear();
        }
    }

    std::uint64_t connections() const override { return admitted_; }

private:
    void await_signal(const std::function<void()>& reload) {
        signals_.async_wait([this, &reload](const ErrorCode&, int number) {
            if (number != SIGHUP || !reload) {
                return context_.stop();
            }
            asio::post(reloader_ ? *reloader_ : reloader_.emplace(1), reload);
            await_signal(reload);
        });
    }

    Listener& add_listener(Service service) {
        return listeners_.emplace_back(Listener{asio::basic_socket_acceptor<Stream>(context_),
                                                asio::steady_timer(context_), std::move(service)});
    }

    void accept(Listener& listener) {
        listener.acceptor.async_accept([&](const ErrorCode& fault, Stream::socket socket) {
            if (fault) {
                return retry(listener, fault.message(), [&] { accept(listener); });
            }
            if (listener.is_tcp) {
                ErrorCode ignored;  // if the client has gone, its session will notice
                socket.set_option(asio::ip::tcp::no_delay(true), ignored);
                socket.set_option(asio::socket_base::keep_alive(true), ignored);
                ::setsockopt(socket.native_handle(), IPPROTO_TCP, TCP_KEEPIDLE,
                             &seconds_before_probe, sizeof(int));
            }
            listener.waiting.emplace(socket.release(), "a client's socket");
            admit_waiting(listener);
        });
    }

    // A failed attempt closes only its copy of the socket, so the client waits and is not dropped.
    void admit_waiting(Listener& listener) {
        try {
            const int copy = ::fcntl(listener.waiting->number(), F_DUPFD_CLOEXEC, 0);
            if (copy < 0) {
                throw_system_error("its socket");
            }
            admit(listener, {copy, "a client's socket"});
        } catch (const std::exception& error) {
            return retry(listener, error.what(), [&] { admit_waiting(listener); });
        }
        listener.waiting.reset();
        accept(listener);
    }

    // The likeliest cause is a lack of descriptors or threads. Other clients may soon free some, so
    // this drops idle clients and tries again.
    void retry(Listener& listener, const std::string& cause, const std::function<void()>& again) {
        log::warning("cannot accept a client yet: {}", cause);
        std::ranges::for_each(listeners_, [&](Listener& any) { free_a_slot(any); });
        listener.retry.expires_after(100ms);
        listener.retry.async_wait([again](const ErrorCode&) { again(); });
    }

    void release_slot(Client& client) { admitted_ -= client.has_slot.exchange(false) ? 1 : 0; }

    // Takes the slot from the client that has been idle longest. False if no client is idle.
    bool free_a_slot(Listener& listener) {
        const auto free_from = [](const Client& client) {
            return client.has_slot ? client.slot.free_from()
                                   : ConnectionSlot::Clock::time_point::max();
        };
        const auto idlest = std::ranges::min_element(listener.clients, {}, free_from);
        if (idlest == listener.clients.end() || free_from(*idlest) > ConnectionSlot::Clock::now()) {
            return false;
        }
        idlest->slot.is_evicted = true;
        idlest->stream->stop();
        release_slot(*idlest);
        return true;
    }

    void admit(Listener& listener, Descriptor socket) {
        const auto slots_taken = static_cast<std::size_t>(std::ranges::count_if(
            listener.clients, [](const Client& client) { return client.has_slot.load(); }));
        const bool is_admitted = slots_taken < listener.service.slots || free_a_slot(listener);
        if (!is_admitted && listener.clients.size() >= slots_taken + most_refusals) {
            return;
        }
        std::list<Client> arrival(1);
        const auto client = arrival.begin();
        client->stream = make_socket_stream(std::move(socket));
        client->has_slot = is_admitted;
        if (!is_admitted) {
            client->slot.refusal =
                fmt::format("the daemon is at its limit connections = {}", listener.service.slots);
        }
        // The client is counted here and not on its own thread. That thread may start late, after a
        // later client has asked for the number of connections.
        admitted_ += is_admitted ? 1 : 0;
        try {
            client->thread = std::jthread([this, &listener, client] { serve(listener, client); });
        } catch (const std::exception&) {
            release_slot(*client);
            throw;
        }
        listener.clients.splice(listener.clients.end(), arrival);
    }

    // On the client's own thread.
    void serve(Listener& listener, std::list<Client>::iterator client) {
        try {
            listener.service.serve(*client->stream, client->slot);
        } catch (const std::exception& error) {
            log::error("a session ended with: {}", error.what());
        }
        release_slot(*client);
        client->stream->close_gently();
        asio::post(context_, [this, &listener, client] {
            listener.clients.erase(client);
            if (!listener.acceptor.is_open()) {
                context_.stop();
            }
        });
    }

    asio::io_context context_{1};
    asio::signal_set signals_{context_, SIGTERM, SIGINT, SIGHUP};
    std::atomic<std::uint64_t> admitted_ = 0;
    std::optional<asio::thread_pool> reloader_;
    std::list<Listener> listeners_;
};

}  // namespace

std::unique_ptr<Server> make_server() {
    return std::make_unique<AsioServer>();
}

}  // namespace plotd
