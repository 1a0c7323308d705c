// The exception for everything that a user can mend.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace plotd {

// The message says what is wrong and, where that is not obvious, what to do.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

// Throws an Error made of `action` and the system's words for errno.
[[noreturn]] void throw_system_error(std::string_view action);

// Foreign text made fit for a message: in single quotes, on one line, and cut if long.
std::string quote(std::string_view text);

}  // namespace plotd
