// Gives each paint the one colour that a pen can draw it in.
#pragma once

#include <optional>
#include <unordered_map>

#include "plotd/clients/readers/svg/figure.hpp"
#include "plotd/clients/readers/svg/style.hpp"

namespace plotd::svg {

class Palette {
public:
    Palette(const Document& document, const StyleSheet& sheet, Warnings& warnings)
        : document_(document), cascade_(document, sheet, warnings), warnings_(warnings) {}

    // Nothing for a paint that does not show.
    std::optional<CssColour> colour_of(const Paint& paint, double opacity, const Style& style,
                                       const char* where = nullptr);

    // `path` is in user units.
    Shading shading_of(const Paint& paint, const Path& path, const LengthBasis& basis);

private:
    struct Stop {
        double offset;
        double alpha;
    };

    struct Gradient {
        std::optional<CssColour> colour;  // the first that shows on white paper, if any does
        std::vector<Stop> stops;          // Inkscape's swatches have only one
        double least_alpha = 1;
        bool is_shade = true;  // each stop is grey or faint

        double alpha_at(double offset) const;
    };

    const Gradient& gradient(const Element& element, std::size_t depth);
    bool fades_out_within(const Element& server, const Path& path, const LengthBasis& basis);

    const Document& document_;
    Cascade cascade_;
    Warnings& warnings_;
    std::unordered_map<const Element*, Gradient> gradients_;
};

}  // namespace plotd::svg
