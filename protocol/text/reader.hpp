// Decodes the text protocol, joining runs of moves and draws into batches.
#pragma once

#include "plotd/protocol/base/read_buffer.hpp"
#include "plotd/protocol/command_reader.hpp"
#include "plotd/protocol/geometry/vertex_batch.hpp"

namespace plotd::text {

// Lines end in LF, CR LF or CR; the last needs no end.
class Reader final : public CommandReader {
public:
    Reader(ReadBuffer& input, std::size_t line_limit) : input_(input), line_limit_(line_limit) {}

    std::optional<Command> next() override;
    Position position() const override { return position_; }

private:
    std::optional<std::string_view> peek_line(bool may_wait);
    void consume_line();
    void gather_vertices();

    ReadBuffer& input_;
    std::size_t line_limit_;
    std::size_t line_length_ = 0;  // how far the current line has been scanned
    std::uint64_t line_number_ = 1;
    bool after_carriage_return_ = false;
    VertexBatch batch_;
    Position position_;
};

}  // namespace plotd::text
