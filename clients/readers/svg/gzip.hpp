// Unpacks .svgz files.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "plotd/protocol/budget.hpp"

namespace plotd::svg {

inline bool is_gzip(std::string_view bytes) {
    return bytes.starts_with("\x1f\x8b");
}

// Throws Error for damaged data, and as soon as there are more than `limit` bytes.
std::string gunzip(std::string_view bytes, std::size_t limit, const std::string& name,
                   const Budget& budget);

}  // namespace plotd::svg
