// Lets a browser be a client like any other, through a WebSocket.
#pragma once

#include "plotd/daemon/web/http.hpp"

namespace plotd::web {

// The bytes of the messages, one after another. A text message also ends a line. Each reply is one
// message.
class DrawingSocket final : public ClientStream {
public:
    DrawingSocket(WebSocket& socket, ClientStream& client) : socket_(socket), client_(client) {}

    std::optional<std::size_t> read_some(std::span<char> space) override;
    bool is_cut_short() const override { return has_ended_ && !socket_.was_closed_normally(); }

    // It takes no deadline, as a session sets one only while it waits for a token.
    Event wait_for_input(Deadline /*deadline*/) override;

    Event wait_for_wake(Deadline deadline) override { return client_.wait_for_wake(deadline); }
    void wake() override { client_.wake(); }
    void write(std::string_view bytes) override;
    bool is_owner() const override { return false; }
    bool has_hung_up() const override { return client_.has_hung_up(); }
    bool is_stopping() const override { return client_.is_stopping(); }

private:
    WebSocket& socket_;
    ClientStream& client_;
    std::vector<char> buffer_ = std::vector<char>(std::size_t{1} << 16);
    std::span<const char> unread_;
    std::optional<bool> is_binary_;  // unset until the first byte has come
    bool is_in_line_ = false;
    bool has_ended_ = false;
};

}  // namespace plotd::web
