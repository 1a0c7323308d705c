// Drawing commands that are kept in memory, in the binary protocol, to be drawn later.
#pragma once

#include <string>

#include "plotd/protocol/binary/reader.hpp"
#include "plotd/protocol/binary/writer.hpp"

namespace plotd {

class KeptCommands {
public:
    void add(const DrawingCommand& command) { binary::append_request(bytes_, command); }
    std::size_t size_in_bytes() const { return bytes_.size(); }

    // Calls `take` with each command in order. A command is valid during that call.
    template <class Take>
    void replay(Take take) const {
        ReadBuffer input(source_of(bytes_));
        binary::Reader reader(input, SIZE_MAX);
        while (const std::optional<Command> command = reader.next()) {
            take(std::get<DrawingCommand>(*command));
        }
    }

private:
    std::string bytes_;
};

}  // namespace plotd
