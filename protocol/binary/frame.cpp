#include "plotd/protocol/binary/frame.hpp"

#include <fmt/core.h>
#include <google/protobuf/message_lite.h>

#include "plotd/protocol/command_reader.hpp"

namespace plotd::binary {

void append_frame(std::string& out, const google::protobuf::MessageLite& message) {
    const std::size_t length = message.ByteSizeLong();
    for (const int shift : {24, 16, 8, 0}) {
        out += static_cast<char>(length >> shift);
    }
    if (!message.AppendToString(&out)) {
        throw Error("the message is too long for Protobuf");
    }
}

std::optional<std::string_view> read_frame(ReadBuffer& input, std::size_t limit) {
    if (!input.fill_to(frame_header_bytes)) {
        if (input.bytes().empty()) {
            return std::nullopt;
        }
        throw StreamError("the stream ends inside a message's length");
    }
    std::size_t length = 0;
    for (const char byte : input.bytes().substr(0, frame_header_bytes)) {
        length = length << 8 | static_cast<unsigned char>(byte);
    }
    if (length > limit) {
        throw StreamError(
            fmt::format("a message of {} bytes passes the limit message-bytes = {}; "
                        "send smaller batches",
                        length, limit));
    }
    if (!input.fill_to(frame_header_bytes + length)) {
        throw StreamError(fmt::format("the stream ends after {} of a message's {} bytes",
                                      input.bytes().size() - frame_header_bytes, length));
    }
    const std::string_view message = input.bytes().substr(frame_header_bytes, length);
    input.consume(frame_header_bytes + length);
    return message;
}

}  // namespace plotd::binary
