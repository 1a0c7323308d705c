// The interface of the clippers, and the batches that go in and come out.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "plotd/daemon/clip/clip_space.hpp"
#include "plotd/drivers/kit/page/strokes.hpp"

namespace plotd {

// Vertices in clip space, with an array for each coordinate. The Projector keeps their magnitudes
// within about 2^±200, so that products of three neither overflow nor vanish.
struct ClipBatch {
    const double* x;
    const double* y;
    const double* z;
    const double* w;
    std::span<const Action> actions;

    std::size_t size() const { return actions.size(); }
    ClipPoint operator[](std::size_t i) const { return {x[i], y[i], z[i], w[i]}; }
};

// Storage for Strokes that is written without a check for each point.
struct StrokeBuffer {
    std::vector<PagePoint> points;
    std::vector<Action> actions;
    std::vector<double> depths;
    bool has_depths = false;  // only the scalar clippers give them
    std::size_t size = 0;
    std::uint64_t clipped = 0;  // segments that were not wholly visible, since the buffer was made

    // A vertex gives at most a move and a draw, and vector code may write a little past them.
    void make_room_for(std::size_t vertices) {
        const std::size_t needed = size + 2 * vertices + 32;
        if (needed > points.size()) {
            points.resize(needed);
            actions.resize(needed);
        }
        if (has_depths) {
            depths.resize(points.size());
        }
    }

    void add(Action action, PagePoint point, double depth = 0) {
        if (has_depths) {
            depths[size] = depth;
        }
        points[size] = point;
        actions[size++] = action;
    }

    // Valid until more is added.
    Strokes take() {
        const std::size_t count = std::exchange(size, 0);
        return {{points.data(), count},
                {actions.data(), count},
                {depths.data(), has_depths ? count : 0}};
    }
};

// A clipper belongs to one stream, whose previous point it remembers. How the stream is cut into
// batches does not change a bit of what comes out.
class ViewClipper {
public:
    virtual ~ViewClipper() = default;

    // Appends what is visible to `out`. The first vertex, and the first after the view has changed,
    // must be a move.
    virtual void clip(const ClipBatch& batch, const View& view, StrokeBuffer& out) = 0;
};

// For an unknown name, throws an Error that lists the known names.
std::unique_ptr<ViewClipper> make_clipper(std::string_view name);

}  // namespace plotd
