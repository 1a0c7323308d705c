// Visible geometry on the page, and the interface of everything that takes it.
#pragma once

#include <span>

#include <memory>
#include "plotd/protocol/command.hpp"

namespace plotd {

class Region;
struct Facet;
struct Fill;
struct Seed;

// A batch of points, each with its action. A draw may continue the batch before. Every move has a
// draw behind it in the same batch; a draw to where the move went is a dot.
struct Strokes {
    std::span<const PagePoint> points;
    std::span<const Action> actions;
    std::span<const double> depths;  // of each point, where the strokes can be hidden; else empty
    std::shared_ptr<const Region> mask;  // they are cut to it already, but for their width

    std::size_t size() const { return points.size(); }
};

// Called by one thread at a time. Any call may throw Error, which fails the job.
class PageSink {
public:
    virtual ~PageSink() = default;

    // Comes before the first strokes. The strokes that follow it start with a move.
    virtual void select_pen(const Pen& pen) = 0;

    virtual void draw(const Strokes& strokes) = 0;

    // The strokes that follow any of these start with a move. An Output gets fills and seeds only
    // if its device asks for them, and never facets.
    virtual void fill(const Fill& /*fill*/) {}
    virtual void seed(const Seed& /*seed*/) {}
    virtual void occlude(std::span<const Facet> /*facets*/,
                         const std::shared_ptr<const Region>& /*clip*/) {}
    virtual void frame(const Frame& /*frame*/) {}
};

}  // namespace plotd
