// One visible shape on the page: what the walk of a document gives, and a painter takes.
#pragma once

#include <functional>
#include <optional>

#include "plotd/clients/readers/svg/colour.hpp"
#include "plotd/clients/readers/svg/path.hpp"

namespace plotd::svg {

// It has a stroke, a fill or both, and is valid during the call that gives it.
struct Figure {
    const Path& path;  // in page millimetres, finite and not empty
    Rect bounds;
    std::optional<CssColour> stroke;
    std::optional<CssColour> fill;
    double stroke_width = 0;  // mm
    bool has_caps = false;
    std::uint32_t layer = 0;  // as in Element; 0 outside all layers
    const char* where = nullptr;
};

using FigureSink = std::function<void(const Figure&)>;

}  // namespace plotd::svg
