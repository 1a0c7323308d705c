#include "plotd/protocol/base/error.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <system_error>

#include "plotd/protocol/base/strings.hpp"

namespace plotd {

void throw_system_error(std::string_view action) {
    const std::string cause = std::generic_category().message(errno);
    throw Error(fmt::format("{}: {}", action, cause));
}

std::string quote(std::string_view text) {
    constexpr std::size_t longest = 80;
    const char* const ellipsis = text.size() > longest ? "..." : "";
    return fmt::format("'{}{}'", printable(text.substr(0, longest)), ellipsis);
}

}  // namespace plotd
