// Decodes the binary protocol's requests into commands.
#pragma once

#include <memory>

#include "plotd/protocol/base/read_buffer.hpp"
#include "plotd/protocol/command_reader.hpp"

namespace plotd::wire {
class Request;
}

namespace plotd::binary {

bool all_finite(std::span<const double> numbers);

// Decodes one message at a time, reusing its storage.
class RequestDecoder {
public:
    RequestDecoder();
    ~RequestDecoder();

    // The coordinates of Vertices are left for the caller to check.
    Command decode(std::string_view message);

    // As the last message gave it.
    std::uint64_t line() const;

private:
    std::unique_ptr<wire::Request> request_;
};

class Reader final : public CommandReader {
public:
    Reader(ReadBuffer& input, std::size_t message_limit)
        : input_(input), message_limit_(message_limit) {}

    std::optional<Command> next() override;
    Position position() const override { return position_; }

private:
    void cut_at_non_finite(Vertices& vertices);

    ReadBuffer& input_;
    std::size_t message_limit_;
    RequestDecoder decoder_;
    std::uint64_t requests_ = 0;
    Position position_;
    std::optional<std::string> fault_after_vertices_;
};

}  // namespace plotd::binary
