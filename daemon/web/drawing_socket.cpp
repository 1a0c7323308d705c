#include "plotd/daemon/web/drawing_socket.hpp"

#include <algorithm>

#include "plotd/protocol/binary/frame.hpp"

namespace plotd::web {

std::optional<std::size_t> DrawingSocket::read_some(std::span<char> space) {
    if (unread_.empty() && !has_ended_) {
        return std::nullopt;
    }
    const std::size_t count = std::min(space.size(), unread_.size());
    std::ranges::copy(unread_.first(count), space.begin());
    unread_ = unread_.subspan(count);
    return count;
}

// The library reads a WebSocket only by waiting, so the reading is done here.
ClientStream::Event DrawingSocket::wait_for_input(Deadline /*deadline*/) {
    const std::optional<WebSocket::Piece> piece =
        socket_.receive({buffer_.data(), buffer_.size() - 1});
    has_ended_ = !piece;
    std::size_t size = piece ? piece->size : 0;
    if (size != 0) {
        is_binary_ = is_binary_.value_or(binary::starts_binary_stream(buffer_.front()));
        is_in_line_ = buffer_[size - 1] != '\n' && buffer_[size - 1] != '\r';
    }
    if (piece && piece->ends_text && std::exchange(is_in_line_, false)) {
        buffer_[size++] = '\n';
    }
    unread_ = {buffer_.data(), size};
    return is_stopping() ? Event::stopping : Event::ready;
}

void DrawingSocket::write(std::string_view bytes) {
    socket_.send(bytes, is_binary_.value_or(false));
}

}  // namespace plotd::web
