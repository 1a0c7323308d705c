// The bytes that have been read from a stream and not yet decoded.
#pragma once

#include <functional>
#include <span>
#include <string_view>
#include <vector>

namespace plotd {

// Waits for some bytes and gives their count, or 0 at the end of the stream.
using ByteSource = std::function<std::size_t(std::span<char>)>;

// A source of bytes that are already in memory. The bytes must outlive the source.
ByteSource source_of(std::string_view bytes);

// The buffer grows only as bytes arrive, never because a sender announces a length. It shrinks
// again after a long message.
class ReadBuffer {
public:
    explicit ReadBuffer(ByteSource source) : source_(std::move(source)) {}

    // Valid until the next fill.
    std::string_view bytes() const { return {storage_.data() + begin_, end_ - begin_}; }

    void consume(std::size_t count) { begin_ += count; }

    // Reads once. False at the end of the stream.
    bool fill();

    // Reads until `count` bytes are held. False if the stream ends first.
    bool fill_to(std::size_t count);

private:
    bool read(std::size_t wanted);

    ByteSource source_;
    std::vector<char> storage_;
    std::size_t begin_ = 0;
    std::size_t end_ = 0;
    bool ended_ = false;
};

}  // namespace plotd
