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
    template <std::size_t count>
    using Bezier = std::array<ClipPoint, count>;

    // `is_in_view` says that all of the curve is known to be so.
    template <std::size_t count>
    void subdivide(const Bezier<count>& curve, const View& view, int halvings_left,
                   bool is_in_view = false);

    double tolerance_;
    std::size_t piece_limit_;
    std::vector<double> ends_;
};

// An arc as rational quadratics, which are exact: its start, then a control and an end for each.
std::vector<Point> arc_controls(const Arc& arc);

}  // namespace plotd
