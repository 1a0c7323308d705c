// The default clipper: the homogeneous method on as many segments at once as the CPU can take.
#pragma once

#include "plotd/daemon/clip/homogeneous.hpp"

namespace plotd {

// Its output equals the reference's bit for bit, on every target. The reference carries the state
// between batches, and clips what does not fill a vector.
class SimdClipper final : public ViewClipper {
public:
    void clip(const ClipBatch& batch, const View& view, StrokeBuffer& out) override;

private:
    HomogeneousClipper reference_;
};

// The instruction set that run-time dispatch has chosen.
const char* simd_target();

}  // namespace plotd
