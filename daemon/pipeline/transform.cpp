#include "plotd/daemon/pipeline/transform.hpp"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plotd/daemon/pipeline/transform.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace plotd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <std::size_t dimensions>
bool transform_vectors(const ClipTransform& transform, const Vertices& vertices, ClipBlock& block,
                       std::size_t& done) {
    const hn::CappedTag<double, 8> tag;
    const Matrix matrix = transform.matrix();
    const double* const numbers = vertices.coordinates.data();
    const std::size_t count = vertices.size();
    const auto horizon = hn::Set(tag, transform.horizon());
    auto ordinary = hn::FirstN(tag, hn::Lanes(tag));
    std::size_t i = 0;
    for (; i + hn::Lanes(tag) <= count; i += hn::Lanes(tag)) {
        auto x = hn::Zero(tag);
        auto y = x;
        auto z = x;
        auto w = hn::Set(tag, 1);
        if constexpr (dimensions == 2) {
            hn::LoadInterleaved2(tag, numbers + 2 * i, x, y);
        } else if constexpr (dimensions == 3) {
            hn::LoadInterleaved3(tag, numbers + 3 * i, x, y, z);
        } else {
            hn::LoadInterleaved4(tag, numbers + 4 * i, x, y, z, w);
            ordinary = hn::And(ordinary, hn::Ge(hn::Abs(w), hn::Set(tag, ClipTransform::least_w)));
            ordinary =
                hn::And(ordinary, hn::Le(hn::Abs(w), hn::Set(tag, 1 / ClipTransform::least_w)));
        }
        const auto farthest = hn::Max(hn::Max(hn::Abs(x), hn::Abs(y)), hn::Abs(z));
        ordinary = hn::And(ordinary, hn::Le(farthest, hn::Mul(horizon, hn::Abs(w))));

        const auto store = [&](const std::array<double, 4>& row, double* out) HWY_ATTR {
            auto sum = hn::Add(hn::Mul(hn::Set(tag, row[0]), x), hn::Mul(hn::Set(tag, row[1]), y));
            if constexpr (dimensions > 2) {
                sum = hn::Add(sum, hn::Mul(hn::Set(tag, row[2]), z));
            }
            hn::Store(hn::Add(sum, hn::Mul(hn::Set(tag, row[3]), w)), tag, out + i);
        };
        store(matrix.rows[0], block.x.data());
        store(matrix.rows[1], block.y.data());
        store(matrix.rows[2], block.z.data());
        store(matrix.rows[3], block.w.data());
    }
    done = i;
    return hn::AllTrue(tag, ordinary);
}

bool transform_any(const ClipTransform& transform, const Vertices& vertices, ClipBlock& block,
                   std::size_t& done) {
    constexpr std::array by_dimensions{transform_vectors<2>, transform_vectors<3>,
                                       transform_vectors<4>};
    return by_dimensions[vertices.dimensions - 2](transform, vertices, block, done);
}

}  // namespace
}  // namespace plotd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plotd {

HWY_EXPORT(transform_any);

bool transform_block(const ClipTransform& transform, const Vertices& vertices, ClipBlock& block) {
    std::size_t i = 0;
    bool ordinary = HWY_DYNAMIC_DISPATCH(transform_any)(transform, vertices, block, i);
    for (; i < vertices.size(); ++i) {
        const Point p = transform.matrix() * vertices[i];
        block.x[i] = p.x;
        block.y[i] = p.y;
        block.z[i] = p.z;
        block.w[i] = p.w;
        ordinary = ordinary && !transform.is_remote(vertices[i]);
    }
    return ordinary;
}

ClipTransform::ClipTransform(const Matrix& matrix) : matrix_(matrix) {
    double linear = 0;
    double offset = 0;
    for (const auto& [x, y, z, w] : matrix.rows) {
        linear = std::max({linear, std::abs(x), std::abs(y), std::abs(z)});
        offset = std::max(offset, std::abs(w));
    }
    const double scale = offset > 0 ? offset : linear;
    int exponent = 0;
    std::frexp(scale, &exponent);
    for (auto& row : matrix_.rows) {
        for (double& entry : row) {
            entry = std::ldexp(entry, -exponent);
        }
    }
    if (!matrix_.is_finite()) {
        throw Error("the transform has grown past the largest number there is");
    }
    // Within the horizon, rounding moves a point by less than 2^-26 of the volume's size.
    horizon_ = linear > 0 ? std::min(0x1p26 * (scale / linear), 0x1p800) : 0x1p800;
}

}  // namespace plotd
#endif
