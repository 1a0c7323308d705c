// The framing of the binary protocol: each message follows its length, 32 bits big-endian.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "plotd/protocol/base/read_buffer.hpp"

namespace google::protobuf {
class MessageLite;
}

namespace plotd::binary {

inline constexpr std::size_t frame_header_bytes = 4;

// Whether a stream that starts with this byte is binary. The first message is short, so the first
// byte of its length is 0, which text never has.
inline bool starts_binary_stream(char byte) {
    return byte == 0;
}

// The length in the header that `bytes` start with.
std::size_t frame_length(std::string_view bytes);

void append_frame(std::string& out, const google::protobuf::MessageLite& message);

// The next message, valid until `input` is filled again; nothing where the stream ends between two.
// Throws StreamError if it ends inside one, or as soon as a length passes `limit`.
std::optional<std::string_view> read_frame(ReadBuffer& input, std::size_t limit);

}  // namespace plotd::binary
