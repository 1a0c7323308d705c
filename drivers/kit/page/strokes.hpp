// Visible strokes on the page, and the interface of whatever takes them.
#pragma once

#include <memory>
#include <span>

#include "plotd/protocol/command.hpp"

namespace plotd {

class Region;

// A batch of points, each with its action. A batch may start with a draw, which continues the
// batch before. Every move is followed by a draw in the same batch. A draw to the place of its
// move is a dot.
struct Strokes {
    std::span<const PagePoint> points;
    std::span<const Action> actions;
    std::span<const double> depths;  // of each point, where the strokes can be hidden; else empty

    // The centre lines are already cut to this region. A raster also cuts their width to it.
    std::shared_ptr<const Region> mask;

    bool are_edges = false;  // of the fill that came last

    // They lie side by side to cover an area, so none may be moved or taken for a double.
    bool are_passes = false;

    std::size_t size() const { return points.size(); }
};

// The calls of this and the other sinks come from one thread at a time. Any of them may throw
// Error, which fails the job.
class StrokeSink {
public:
    virtual ~StrokeSink() = default;

    // Comes before the first strokes. The strokes that follow it start with a move.
    virtual void select_pen(const Pen& pen) = 0;

    virtual void draw(const Strokes& strokes) = 0;
};

}  // namespace plotd
