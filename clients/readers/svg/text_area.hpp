// The shapes that text is flowed into.
#pragma once

#include <vector>

#include "plotd/clients/readers/svg/path.hpp"
#include "plotd/clients/readers/svg/style.hpp"

namespace plotd::svg {

// A stretch of a line, in user units.
struct Room {
    double left = 0;
    double right = 0;

    double width() const { return right - left; }
};

// A shape, less the shapes that are kept free of text.
class TextArea {
public:
    TextArea(const Path& shape, std::span<const Path> excluded, double padding,
             const Budget& budget);

    double top() const { return bounds_.top + padding_; }
    double bottom() const { return bounds_.bottom - padding_; }

    // Those that lie within the area all the way from `top` to `bottom`, from left to right.
    std::vector<Room> rooms(double top, double bottom) const;

private:
    using Edges = std::vector<std::pair<PagePoint, PagePoint>>;

    std::vector<Edges> outlines_;  // the shape's, and then those of the excluded ones
    Rect bounds_;
    double padding_;
    const Budget* budget_;
};

// Of a <flowRoot>, or of a <text> with shape-inside, in the order in which they are filled.
// `to_text` leads to the frame in which lines run to the right.
std::vector<TextArea> read_text_areas(const Element& text, const Style& style,
                                      const LengthBasis& basis, const Affine& to_text,
                                      const Document& document, Cascade& cascade);

}  // namespace plotd::svg
