// The interface behind which the text and the binary protocol look the same.
#pragma once

#include <cstdint>
#include <optional>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/command.hpp"

namespace plotd {

// After this the stream cannot be followed any further.
class StreamError : public Error {
public:
    using Error::Error;
};

struct Position {
    std::uint64_t line = 0;     // of text, or as a binary request gave it; 0 if unknown
    std::uint64_t request = 0;  // of a binary stream, counting from 1
};

class CommandReader {
public:
    virtual ~CommandReader() = default;

    // The next command, or nothing at the end of the stream. Its numbers are finite. It waits for
    // input only when it has nothing to give. A bad command throws Error, but only after all
    // earlier commands have been returned. Reading can then go on with the next command, unless the
    // error was a StreamError.
    virtual std::optional<Command> next() = 0;

    // Where the last command, or the last fault, began.
    virtual Position position() const = 0;
};

}  // namespace plotd
