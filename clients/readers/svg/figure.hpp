// One visible shape on the page: what the walk of a document gives, and a painter takes.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "plotd/clients/readers/svg/colour.hpp"
#include "plotd/clients/readers/svg/path.hpp"
#include "plotd/protocol/appearance.hpp"
#include "plotd/protocol/shape_commands.hpp"

namespace plotd::svg {

// The union of its parts, within the clip that it lies in. Paths are in page millimetres.
struct ClipPath {
    struct Part {
        Path path;
        FillRule rule;
        std::shared_ptr<const ClipPath> clip;
    };

    std::vector<Part> parts;
    std::shared_ptr<const ClipPath> outer;
};
using Clipping = std::shared_ptr<const ClipPath>;

// A translucent group is faded as a whole, after its shapes have hidden each other.
struct FadedGroup {
    std::uint32_t number = 0;  // 0 outside all such groups
    double opacity = 1;        // with that of the groups around it
};

// What a fill's one colour does not tell.
struct Shading {
    bool has_gradient = false;    // it has more colours than the one given
    bool is_see_through = false;  // by a gradient, mask, filter or blend mode, whatever its alpha
    bool has_no_edge = false;     // it is a shadow or a highlight, which fades away
};

// It has a stroke, a fill or both, and is valid during the call that gives it.
struct Figure {
    const Path& path;  // in page millimetres, finite and not empty
    Rect bounds;
    std::optional<CssColour> stroke;
    std::optional<CssColour> fill;
    double stroke_width = 0;  // mm
    StrokeShape stroke_shape;
    std::uint32_t layer = 0;  // as in Element; 0 outside all layers
    const char* where = nullptr;
    FillRule rule = FillRule::nonzero;
    const Path* dashes = nullptr;  // what the stroke draws, if not the path
    Clipping clip;
    std::uint32_t innermost_layer = 0;  // `layer` is the one that gives the pen
    bool is_chosen = true;
    bool is_stroked_later = false;  // its pattern comes in between
    Shading shading;
    FadedGroup group;  // the innermost; the alphas above include its opacity

    // On the page, and with the figure's opacity. The colours above stand in for them in lines.
    const Gradient* fill_gradient = nullptr;
    const Gradient* stroke_gradient = nullptr;

    bool is_stroke_first = false;
    bool is_single_line = false;  // a letter of a stroke font, which has no width of its own
    Appearance::Audience audience = Appearance::Audience::all;

    const Path& stroked_path() const { return dashes != nullptr ? *dashes : path; }

    // A stroke of no length shows only by its caps.
    bool shows(Subpath subpath) const {
        return subpath.size() > 1 &&
               (stroke_shape.cap != StrokeShape::Cap::butt || has_length(subpath));
    }

    // No part of the stroke is further than this from its path.
    double stroke_reach() const {
        const auto [a, b, c, d] = stroke_shape.nib;
        const double mitre =
            stroke_shape.join == StrokeShape::Join::mitre ? stroke_shape.mitre_limit : 1;
        return stroke_width / 2 * std::max(mitre, 1.5) *
               std::hypot(std::hypot(a, b), std::hypot(c, d));
    }
};

using FigureSink = std::function<void(const Figure&)>;

}  // namespace plotd::svg
