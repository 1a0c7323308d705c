#include "plotd/daemon/server/server.hpp"

#include <fcntl.h>

#include <list>
#include <thread>
#include <utility>

#include <boost/asio/generic/stream_protocol.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>

#include "plotd/daemon/log.hpp"
#include "plotd/daemon/server/session.hpp"
#include "plotd/daemon/server/socket_channel.hpp"

namespace plotd {
namespace {

namespace asio = boost::asio;
using namespace std::chrono_literals;
using Stream = asio::generic::stream_protocol;
using ErrorCode = boost::system::error_code;

// Clients beyond the limit are told so, this many at a time. Any more are just closed.
constexpr std::size_t most_refusals = 32;

struct Listener {
    asio::basic_socket_acceptor<Stream> acceptor;
    asio::steady_timer retry;
    std::optional<std::string> token;
};

struct Client {
    SessionTerms terms;
    std::unique_ptr<SocketChannel> channel;
    std::shared_ptr<const void> seat;  // held while it counts towards the limit
    std::jthread thread;
};

}  // namespace

class Server::Loop {
public:
    void listen(const Descriptor& socket) {
        Listener& listener = add_listener(std::nullopt);
        listener.acceptor.assign(Stream(AF_UNIX, 0), ::fcntl(socket.number(), F_DUPFD_CLOEXEC, 0));
        accept(listener);
    }

    std::string listen(const TcpAddress& address, const std::string& token) {
        using asio::ip::tcp;
        try {
            const tcp::endpoint wanted = *tcp::resolver(context_)
                                              .resolve(address.host, std::to_string(address.port))
                                              .begin();
            tcp::acceptor acceptor(context_, wanted);
            const auto port = acceptor.local_endpoint().port();
            Listener& listener = add_listener(token);
            listener.acceptor.assign(wanted.protocol(), acceptor.release());
            accept(listener);
            return fmt::format("{}:{}", address.host, port);
        } catch (const boost::system::system_error& error) {
            throw Error(fmt::format("cannot listen on {}:{}: {}", address.host, address.port,
                                    error.code().message()));
        }
    }

    void serve_only(Descriptor connection) { only_connection_ = std::move(connection); }

    void run(Spool& spool) {
        spool_ = &spool;
        signals_.async_wait([this](const ErrorCode&, int) { context_.stop(); });
        if (only_connection_.is_open()) {
            admit(std::move(only_connection_), std::nullopt);
        }
        context_.run();
        // The machines first, so that no client's job is taken up when its session ends it.
        spool.stop_machines();
        for (Client& client : clients_) {
            client.channel->stop();
        }
        clients_.clear();
    }

private:
    std::uint64_t count_served() const {
        return static_cast<std::uint64_t>(seats_.use_count()) - 1;
    }

    Listener& add_listener(std::optional<std::string> token) {
        return listeners_.emplace_back(Listener{asio::basic_socket_acceptor<Stream>(context_),
                                                asio::steady_timer(context_), std::move(token)});
    }

    void accept(Listener& listener) {
        listener.acceptor.async_accept([&](const ErrorCode& fault, Stream::socket socket) {
            try {
                if (fault) {
                    throw Error(fault.message());
                }
                if (listener.token) {
                    socket.set_option(asio::ip::tcp::no_delay(true));
                    socket.set_option(asio::socket_base::keep_alive(true));
                }
                admit({socket.release(), "a client's socket"}, listener.token);
                accept(listener);
            } catch (const std::exception& error) {
                // Out of descriptors or threads, most likely. Others may soon give some back.
                log::warning("cannot accept a client: {}", error.what());
                listener.retry.expires_after(100ms);
                listener.retry.async_wait([&](const ErrorCode&) { accept(listener); });
            }
        });
    }

    void admit(Descriptor socket, const std::optional<std::string>& token) {
        const std::size_t limit = spool_->limits().connections;
        if (clients_.size() >= limit + most_refusals) {
            return;
        }
        SessionTerms terms{token, std::nullopt, [this] { return count_served(); }};
        if (count_served() >= limit) {
            terms.refusal = fmt::format("the daemon is at its limit connections = {}", limit);
        }
        std::list<Client> arrival;
        arrival.push_back({std::move(terms), make_socket_channel(std::move(socket))});
        const auto client = arrival.begin();
        client->seat = client->terms.refusal ? nullptr : seats_;
        client->thread = std::jthread([this, client] { serve(client); });
        clients_.splice(clients_.end(), arrival);
    }

    // On the client's own thread.
    void serve(std::list<Client>::iterator client) {
        try {
            run_session(*client->channel, *spool_, client->terms);
            client->seat.reset();
            client->channel->close_gently();
        } catch (const std::exception& error) {
            log::error("a session ended with: {}", error.what());
        }
        asio::post(context_, [this, client] {
            clients_.erase(client);
            if (listeners_.empty()) {
                context_.stop();
            }
        });
    }

    asio::io_context context_{1};
    asio::signal_set signals_{context_, SIGTERM, SIGINT};
    std::list<Listener> listeners_;
    Descriptor only_connection_;
    Spool* spool_ = nullptr;
    std::shared_ptr<const void> seats_ = std::make_shared<int>();
    std::list<Client> clients_;
};

Server::Server() : loop_(std::make_unique<Loop>()) {}

Server::~Server() = default;

void Server::listen(const Descriptor& listener) {
    loop_->listen(listener);
}

std::string Server::listen(const TcpAddress& address, const std::string& token) {
    return loop_->listen(address, token);
}

void Server::serve_only(Descriptor connection) {
    loop_->serve_only(std::move(connection));
}

void Server::run(Spool& spool) {
    loop_->run(spool);
}

}  // namespace plotd
