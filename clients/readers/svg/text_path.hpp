// The path that a <textPath> follows, by distance along it.
#pragma once

#include <map>
#include <memory>

#include "plotd/clients/readers/svg/path.hpp"
#include "plotd/clients/readers/svg/style.hpp"

namespace plotd::svg {

struct TextPath {
    struct Piece {
        double end;  // its distance from the path's start
        PagePoint from;
        PagePoint to;
    };
    using Pieces = std::shared_ptr<const std::vector<Piece>>;

    // From a frame whose x axis runs along the path there. Nothing beyond the path's ends.
    std::optional<Affine> frame_at(double along) const;

    Pieces pieces;
    double start_offset = 0;
};

// Many texts may follow one path, so a long one is cut into pieces only once.
class TextPaths {
public:
    TextPaths(const Document& document, Cascade& cascade)
        : document_(document), cascade_(cascade) {}

    TextPath read(const Element& text_path, const LengthBasis& basis, Warnings& warnings);

private:
    TextPath::Pieces pieces_of(const Path& path) const;
    TextPath::Pieces pieces_of(const Element& shape, const LengthBasis& basis, Warnings& warnings);

    const Document& document_;
    Cascade& cascade_;
    // By the shape, and by what its relative lengths refer to.
    std::map<std::pair<const Element*, std::array<double, 3>>, TextPath::Pieces> long_paths_;
};

}  // namespace plotd::svg
