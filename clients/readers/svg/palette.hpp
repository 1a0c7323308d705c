// Gives each paint the one colour that a pen can draw it in.
#pragma once

#include <optional>
#include <unordered_map>

#include "plotd/clients/readers/svg/style.hpp"

namespace plotd::svg {

class Palette {
public:
    Palette(const Document& document, const StyleSheet& sheet, Warnings& warnings)
        : document_(document), cascade_(document, sheet, warnings), warnings_(warnings) {}

    // Nothing for a paint that does not show.
    std::optional<CssColour> colour_of(const Paint& paint, double opacity, const Style& style,
                                       const char* where);

private:
    struct Gradient {
        std::optional<CssColour> colour;  // the first that shows on white paper, if any does
        bool is_uniform = true;           // as the swatches of Inkscape are
    };

    Gradient gradient(const Element& element, std::size_t depth);

    const Document& document_;
    Cascade cascade_;
    Warnings& warnings_;
    std::unordered_map<const Element*, Gradient> gradients_;
};

}  // namespace plotd::svg
