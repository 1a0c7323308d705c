// Cuts curves into straight pieces, to a tolerance measured on the page.
#pragma once

#include <span>
#include <vector>

#include "plotd/daemon/clip/exact.hpp"
#include "plotd/protocol/command.hpp"

namespace plotd {

// A projective transform maps a Bézier curve to a Bézier curve, so curves are halved in clip space.
// There their image can be measured, and parts that are out of view need no more halving.
class Flattener {
public:
    Flattener(double tolerance, std::size_t piece_limit)
        : tolerance_(tolerance), piece_limit_(piece_limit) {}

    void clear() { ends_.clear(); }

    // Adds the pieces of a quadratic or cubic. Throws Error if the pieces that were added since
    // clear() pass the limit curve-pieces.
    void add(std::span<const SourcePoint> controls, const View& view);

    // Draws to the end of each piece, in clip space.
    Vertices pieces() const { return {4, ends_, {}}; }

private:
    struct Bezier {
        std::array<ClipPoint, 4> controls;
        std::size_t degree;
    };

    void subdivide(const Bezier& curve, const View& view, int halvings_left);
    bool needs_halving(const Bezier& curve, const View& view) const;

    double tolerance_;
    std::size_t piece_limit_;
    std::vector<double> ends_;
};

// An arc as rational quadratics, which are exact: its start, then a control and an end for each.
std::vector<Point> arc_controls(const Arc& arc);

}  // namespace plotd
