// Takes packed vertices to clip space, with SIMD.
#pragma once

#include <array>

#include "plotd/daemon/clip/view_clipper.hpp"
#include "plotd/protocol/command.hpp"

namespace plotd {

// A matrix into clip space, and the test of which points doubles can carry through it.
class ClipTransform {
public:
    // Throws Error if the matrix has overflowed.
    explicit ClipTransform(const Matrix& matrix = {});

    // The same transform, scaled by a power of two so that its last column is about 1.
    const Matrix& matrix() const { return matrix_; }

    // A point is remote if its w is extreme, or if it is very far out. The rounding error of such a
    // point would be larger than the matrix's offsets, which say where the volume is.
    bool is_remote(const Point& p) const {
        const double w = std::abs(p.w);
        return !(std::max({std::abs(p.x), std::abs(p.y), std::abs(p.z)}) <= horizon_ * w &&
                 w >= least_w && w <= 1 / least_w);
    }

    double horizon() const { return horizon_; }
    static constexpr double least_w = 0x1p-100;

private:
    Matrix matrix_;
    double horizon_;
};

// Few enough vertices to stay in the first-level cache on their way to the clipper.
struct ClipBlock {
    static constexpr std::size_t capacity = 512;

    alignas(64) std::array<double, capacity> x;
    alignas(64) std::array<double, capacity> y;
    alignas(64) std::array<double, capacity> z;
    alignas(64) std::array<double, capacity> w;
    std::array<Action, capacity> actions;

    ClipBatch first(std::size_t count) const {
        return {x.data(), y.data(), z.data(), w.data(), std::span(actions).first(count)};
    }
};

// Fills the block's coordinates, exactly as `Matrix * Point` would. False if a vertex is remote.
bool transform_block(const ClipTransform& transform, const Vertices& vertices, ClipBlock& block);

}  // namespace plotd
