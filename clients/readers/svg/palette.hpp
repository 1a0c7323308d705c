// Gives each paint the one colour that a line can be drawn in, and its gradient.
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

    // As it lies on the page, for a shape whose `path` is in user units. Nothing for an even paint.
    std::optional<Gradient> gradient_of(const Paint& paint, double opacity, const Path& path,
                                        const LengthBasis& basis, const Affine& to_page);

private:
    using Stop = Gradient::Stop;

    struct Ramp {
        std::optional<CssColour> colour;  // the first that shows on white paper, if any does
        std::vector<Stop> stops;          // Inkscape's swatches have only one
        double least_alpha = 1;
        bool is_shade = true;  // each stop is grey or faint

        double alpha_at(double offset) const;
    };

    const Ramp& gradient(const Element& element, std::size_t depth);
    Gradient in_user_units(const Element& server, const Path& path, const LengthBasis& basis);
    bool fades_out_within(const Element& server, const Path& path, const LengthBasis& basis);

    const Document& document_;
    Cascade cascade_;
    Warnings& warnings_;
    std::unordered_map<const Element*, Ramp> gradients_;
};

}  // namespace plotd::svg
