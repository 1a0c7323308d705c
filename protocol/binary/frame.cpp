#include "plotd/protocol/binary/frame.hpp"

#include <fmt/format.h>
#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/io/zero_copy_stream_impl_lite.h>
#include <google/protobuf/message_lite.h>

#include "plotd/protocol/command_reader.hpp"

namespace plotd::binary {

std::size_t frame_length(std::string_view bytes) {
    std::size_t length = 0;
    for (const char byte : bytes.substr(0, frame_header_bytes)) {
        length = length << 8 | static_cast<unsigned char>(byte);
    }
    return length;
}

void append_frame(std::string& out, const google::protobuf::MessageLite& message) {
    const std::size_t length = message.ByteSizeLong();
    if (length > std::numeric_limits<int>::max()) {
        throw Error("the message is too long for Protobuf");
    }
    for (const int shift : {24, 16, 8, 0}) {
        out += static_cast<char>(length >> shift);
    }
    out.resize(out.size() + length);
    google::protobuf::io::ArrayOutputStream space(&out[out.size() - length],
                                                  static_cast<int>(length));
    google::protobuf::io::CodedOutputStream stream(&space);
    stream.SetSerializationDeterministic(true);  // or a map's entries come in any order
    message.SerializeWithCachedSizes(&stream);
}

std::optional<std::string_view> read_frame(ReadBuffer& input, std::size_t limit) {
    if (!input.fill_to(frame_header_bytes)) {
        if (input.bytes().empty()) {
            return std::nullopt;
        }
        throw StreamError("the stream ends inside a message's length");
    }
    const std::size_t length = frame_length(input.bytes());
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
