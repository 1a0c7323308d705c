// HTTP and WebSocket on a client's stream. No other file knows of Beast.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include <vector>
#include "plotd/daemon/server/client_stream.hpp"
#include "plotd/protocol/options.hpp"

namespace plotd::web {

struct HttpRequest {
    std::string method;
    std::vector<std::string> path;  // its parts, with their escapes undone
    Options query;
    std::string host;
    std::optional<std::string> origin;
    std::string authorization;
    bool wants_websocket = false;

    // The body is read only if this is called, so a request can be refused by its header alone.
    std::function<std::string()> read_body;
};

class WebSocket {
public:
    virtual ~WebSocket() = default;
    virtual void send(std::string_view message, bool is_binary) = 0;

    // For a conversation in which the other side only listens, and until that is over. `speak` is
    // called at once, after ClientStream::wake(), and by the deadline that it has returned.
    virtual void keep_speaking(const std::function<ClientStream::Deadline()>& speak) = 0;

    // The rest is for a conversation in which the other side speaks too.

    struct Piece {
        std::size_t size = 0;
        bool ends_text = false;  // it is the last piece of a text message
    };

    // Waits for part of a message, however long that takes. Nothing once the conversation is over.
    virtual std::optional<Piece> receive(std::span<char> space) = 0;

    // The other side has closed it in good order, so all that it meant to send has come.
    virtual bool was_closed_normally() const = 0;
};

struct HttpResponse {
    unsigned status = 200;
    std::string type;
    std::string body;
    std::string download_name;
    std::string allowed_origin;  // of another site, whose pages may read this

    // If set, the connection becomes a WebSocket, and this talks on it.
    std::function<void(WebSocket&)> converse;
};

// Ends a request with this status.
class HttpError : public Error {
public:
    HttpError(unsigned code, const std::string& message, std::string key = "")
        : Error(message), status(code), option(std::move(key)) {}

    // The same fault, with this status.
    HttpError(unsigned code, const Error& error) : HttpError(code, error.what()) {
        if (const auto* const of_option = dynamic_cast<const OptionError*>(&error)) {
            option = of_option->key();
        }
    }

    unsigned status;
    std::string option;  // that is at fault, if any
};

// Gives an Error from `work` this status.
template <class Work>
auto with_status(unsigned status, Work work) -> decltype(work()) {
    try {
        return work();
    } catch (const HttpError&) {
        throw;
    } catch (const Error& error) {
        throw HttpError(status, error);
    }
}

// Serves requests until the client leaves or is silent for `patience`. An Error from `respond` is
// sent as JSON.
void serve_http(ClientStream& client, std::chrono::seconds patience,
                const std::function<HttpResponse(const HttpRequest&)>& respond);

}  // namespace plotd::web
