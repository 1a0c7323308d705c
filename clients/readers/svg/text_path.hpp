// The path that a <textPath> follows, by distance along it.
#pragma once

#include "plotd/clients/readers/svg/path.hpp"
#include "plotd/clients/readers/svg/style.hpp"

namespace plotd::svg {

class TextPath {
public:
    TextPath(const Element& text_path, const Document& document, Cascade& cascade,
             const LengthBasis& basis, Warnings& warnings);

    double start_offset() const { return start_offset_; }

    // From a frame whose x axis runs along the path there. Nothing beyond the path's ends.
    std::optional<Affine> frame_at(double along) const;

private:
    struct Piece {
        double end;  // its distance from the path's start
        PagePoint from;
        PagePoint to;
    };

    std::vector<Piece> pieces_;
    double start_offset_ = 0;
};

}  // namespace plotd::svg
