#include "plotd/daemon/web/http.hpp"

#include <fmt/format.h>

#include <utility>
// Asio 1.74 needs <utility> first.
#include <boost/asio/system_executor.hpp>
#include <boost/beast/core/buffers_to_string.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/websocket.hpp>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/device_uri.hpp"
#include "plotd/protocol/limits.hpp"
#include "plotd/protocol/text/json.hpp"

namespace plotd::web {
namespace {

namespace beast = boost::beast;
namespace http = beast::http;

// What Beast calls a synchronous stream.
class BeastStream {
public:
    using executor_type = boost::asio::system_executor;

    BeastStream(ClientStream& client, std::chrono::seconds patience)
        : client_(client), patience_(patience) {}

    executor_type get_executor() const { return {}; }

    // `patience_` is the time allowed for a whole header, or for each read of a body.
    void start_clock(bool is_for_each_read) {
        deadline_ =
            is_for_each_read ? ClientStream::Deadline() : ClientStream::Clock::now() + patience_;
    }

    void stop_clock() { has_clock_ = false; }

    // A read calls this whenever it has to wait, and waits no longer than it says.
    std::function<ClientStream::Deadline()> while_waiting;

    template <class Buffers>
    std::size_t read_some(const Buffers& buffers, beast::error_code& fault) {
        const boost::asio::mutable_buffer space = beast::buffers_front(buffers);
        const ClientStream::Deadline deadline =
            has_clock_ ? deadline_.value_or(ClientStream::Clock::now() + patience_)
                       : ClientStream::Deadline();
        std::optional<std::size_t> count;
        while (!count && !client_.is_stopping() &&
               (!deadline || ClientStream::Clock::now() < *deadline)) {
            count = client_.read_some({static_cast<char*>(space.data()), space.size()});
            if (!count) {
                client_.wait_for_input(while_waiting ? while_waiting() : deadline);
            }
        }
        fault = count.value_or(0) == 0 ? beast::error_code(boost::asio::error::eof)
                                       : beast::error_code();
        return count.value_or(0);
    }

    template <class Buffers>
    std::size_t read_some(const Buffers& buffers) {
        beast::error_code fault;
        const std::size_t count = read_some(buffers, fault);
        return fault ? throw beast::system_error(fault) : count;
    }

    template <class Buffers>
    std::size_t write_some(const Buffers& buffers, beast::error_code& fault) {
        fault = {};
        return write_some(buffers);
    }

    template <class Buffers>
    std::size_t write_some(const Buffers& buffers) {
        const std::string bytes = beast::buffers_to_string(buffers);
        client_.write(bytes);
        return bytes.size();
    }

    // The server closes the socket.
    friend void teardown(beast::role_type /*role*/, BeastStream& /*stream*/,
                         beast::error_code& fault) {
        fault = {};
    }
    [[maybe_unused]] friend void beast_close_socket(BeastStream& /*stream*/) {}

private:
    ClientStream& client_;
    std::chrono::seconds patience_;
    ClientStream::Deadline deadline_;
    bool has_clock_ = true;
};

class BeastSocket final : public WebSocket {
public:
    BeastSocket(BeastStream& stream, const http::request<http::string_body>& request)
        : socket_(stream) {
        socket_.read_message_max(1024);
        socket_.accept(request);
        stream.stop_clock();
    }

    // The other side may have left, which the next read will find.
    void send(std::string_view message, bool is_binary) override {
        beast::error_code ignored;
        socket_.binary(is_binary);
        socket_.write(boost::asio::buffer(message.data(), message.size()), ignored);
    }

    // Its reader has limits of its own, so a message may be of any length.
    std::optional<Piece> receive(std::span<char> space) override {
        socket_.read_message_max(0);
        beast::error_code fault;
        const std::size_t size =
            socket_.read_some(boost::asio::buffer(space.data(), space.size()), fault);
        if (!fault) {
            return Piece{size, socket_.is_message_done() && socket_.got_text()};
        }
        const std::uint16_t code = socket_.reason().code;
        was_closed_normally_ |=
            fault == beast::websocket::error::closed &&
            (code == beast::websocket::normal || code == beast::websocket::none);
        return std::nullopt;
    }

    bool was_closed_normally() const override { return was_closed_normally_; }

    // Beast answers a ping inside a read, which then goes on waiting for a message. So the speaking
    // is done from within the read. Whatever a listener says is dropped.
    void keep_speaking(const std::function<ClientStream::Deadline()>& speak) override {
        BeastStream& stream = socket_.next_layer();
        stream.while_waiting = speak;
        for (beast::error_code fault; !fault;) {
            beast::flat_buffer ignored;
            socket_.read(ignored, fault);
        }
        stream.while_waiting = nullptr;
    }

private:
    beast::websocket::stream<BeastStream&, false> socket_;
    bool was_closed_normally_ = false;
};

HttpRequest describe(const http::request<http::string_body>& message) {
    HttpRequest request{.method = std::string(message.method_string()),
                        .host = std::string(message[http::field::host]),
                        .authorization = std::string(message[http::field::authorization]),
                        .wants_websocket = beast::websocket::is_upgrade(message)};
    if (message.count(http::field::origin) != 0) {
        request.origin = std::string(message[http::field::origin]);
    }
    std::string target(message.target());
    std::replace(
        target.begin() + static_cast<std::ptrdiff_t>(std::min(target.find('?'), target.size())),
        target.end(), '+', ' ');
    DeviceUri uri = DeviceUri::parse("http:" + target);
    for (const std::string_view part : split(uri.target, '/')) {
        if (!part.empty()) {
            request.path.emplace_back(part);
        }
    }
    request.query = std::move(uri.options);
    return request;
}

void send_response(BeastStream& stream, HttpResponse answer, bool keeps_alive) {
    http::response<http::string_body> response(static_cast<http::status>(answer.status), 11,
                                               std::move(answer.body));
    response.set(http::field::content_type, answer.type);
    response.set(http::field::cache_control, "no-store");
    response.set("Content-Security-Policy",
                 "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
    response.set("Referrer-Policy", "no-referrer");
    response.set("X-Content-Type-Options", "nosniff");
    if (!answer.allowed_origin.empty()) {
        response.set(http::field::access_control_allow_origin, answer.allowed_origin);
    }
    if (!answer.download_name.empty()) {
        response.set(http::field::content_disposition,
                     fmt::format("attachment; filename=\"{}\"", answer.download_name));
    }
    response.keep_alive(keeps_alive);
    response.prepare_payload();
    http::write(stream, response);
}

HttpResponse refusal(const HttpError& error) {
    Options fault{{"message", error.what()}};
    if (!error.option.empty()) {
        fault["option"] = error.option;
    }
    return {error.status, "application/json", text::json(fault) + '\n'};
}

}  // namespace

void serve_http(ClientStream& client, std::chrono::seconds patience,
                const std::function<HttpResponse(const HttpRequest&)>& respond) try {
    BeastStream stream(client, patience);
    beast::flat_buffer buffer;
    for (bool keeps_alive = true; keeps_alive;) {
        http::request_parser<http::string_body> parser;
        parser.body_limit(SIZE_MAX);
        stream.start_clock(false);
        http::read_header(stream, buffer, parser);
        HttpResponse response;
        try {
            HttpRequest request = describe(parser.get());
            request.read_body = [&] {
                if (parser.chunked() || parser.content_length().value_or(0) > max_upload_bytes) {
                    throw HttpError(
                        413, fmt::format(
                                 "an upload needs a Content-Length, within the limit of {} bytes",
                                 max_upload_bytes));
                }
                stream.start_clock(true);
                http::read(stream, buffer, parser);
                return std::move(parser.get().body());
            };
            response = respond(request);
        } catch (const HttpError& error) {
            response = refusal(error);
        } catch (const Error& error) {
            response = refusal({400, error});
        }
        if (response.converse) {
            BeastSocket socket(stream, parser.get());
            return response.converse(socket);
        }
        keeps_alive = parser.is_done() && parser.keep_alive() && response.status != 401 &&
                      response.status != 403;
        send_response(stream, std::move(response), keeps_alive);
    }
} catch (const beast::system_error&) {
    // It has left, fallen silent, or does not speak HTTP.
}

}  // namespace plotd::web
