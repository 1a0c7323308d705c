// Gathers the rings of a fill or a clip region, in clip space.
#pragma once

#include "plotd/daemon/clip/exact.hpp"
#include "plotd/daemon/pipeline/transform.hpp"

namespace plotd {

class Outline {
public:
    explicit Outline(const Budget& budget) : budget_(budget) {}

    // Vertices have `colour` until set() gives them another colour.
    void begin(Colour colour);

    void set(const SetAttributes& attributes);
    bool has_colours() const { return has_colours_; }

    // The attributes of a curve's pieces pass evenly from those of its start to the present ones.
    void add(const Vertices& vertices, const ClipTransform& transform, bool is_curve);

    // What is visible, on the page. Valid until the next begin().
    Rings& finish(const View& view);

    std::uint64_t clipped_shapes() const { return clipped_; }

private:
    Budget budget_;
    Rings rings_;
    std::vector<RemoteCorner> remote_;
    Corner attributes_{};
    bool has_colours_ = false;
    std::uint64_t clipped_ = 0;
};

}  // namespace plotd
