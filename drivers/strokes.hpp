// Visible geometry on the page, and the interface of everything that takes it.
#pragma once

#include <span>

#include "plotd/protocol/command.hpp"

namespace plotd {

// A batch of points, each with its action. A draw may continue the batch before. Every move has a
// draw behind it in the same batch; a draw to where the move went is a dot.
struct Strokes {
    std::span<const PagePoint> points;
    std::span<const Action> actions;

    std::size_t size() const { return points.size(); }
};

// Called by one thread at a time. Any call may throw Error, which fails the job.
class PageSink {
public:
    virtual ~PageSink() = default;

    // Comes before the first strokes. The strokes that follow it start with a move.
    virtual void select_pen(const Pen& pen) = 0;

    virtual void draw(const Strokes& strokes) = 0;

    // Ends a picture. The strokes that follow it start with a move.
    virtual void frame(const Frame& /*frame*/) {}
};

}  // namespace plotd
