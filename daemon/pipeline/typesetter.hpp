// Turns text commands into strokes.
#pragma once

#include <set>

#include "plotd/protocol/geometry/vertex_batch.hpp"

namespace plotd {

class Typesetter {
public:
    // Throws Error for text that cannot be set.
    VertexBatch set(const Text& text, bool is_y_down);

    std::vector<std::string> warnings() const;

private:
    std::set<std::uint32_t> missing_;  // the first few code points without a glyph
    std::size_t boxes_ = 0;
};

}  // namespace plotd
