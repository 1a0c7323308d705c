#include "plotd/daemon/clip/exact.hpp"

#include <gmpxx.h>

namespace plotd {
namespace {

using Rational = mpq_class;
using ExactPoint = std::array<Rational, 4>;

ExactPoint to_clip(const SourcePoint& source) {
    const std::array p{source.point.x, source.point.y, source.point.z, source.point.w};
    ExactPoint result;
    for (std::size_t i = 0; i < 4; ++i) {
        for (std::size_t j = 0; j < 4; ++j) {
            if (source.to_clip.rows[i][j] != 0 && p[j] != 0) {
                result[i] += Rational(source.to_clip.rows[i][j]) * Rational(p[j]);
            }
        }
    }
    return result;
}

}  // namespace

void clip_exactly(Rings& rings, std::span<const RemoteCorner> remote, Planes planes,
                  const Budget& budget) {
    // A rational corner takes about as much memory as sixteen corners of doubles.
    budget.check_gathered(16 * rings.corners.size(), "the shape, which reaches far out of view,");
    RingsOf<Rational> exact{{}, rings.ends};
    exact.corners.reserve(rings.corners.size());
    for (std::size_t i = 0; i < rings.corners.size(); ++i) {
        budget.check();
        exact.corners.emplace_back();
        const bool is_remote = !remote.empty() && remote.front().index == i;
        const std::ptrdiff_t known = is_remote ? 4 : 0;
        if (is_remote) {
            std::ranges::copy(to_clip(remote.front().source), exact.corners[i].begin());
            remote = remote.subspan(1);
        }
        std::copy(rings.corners[i].begin() + known, rings.corners[i].end(),
                  exact.corners[i].begin() + known);
    }
    clip_to_volume(exact, planes, budget);

    // All corners are scaled alike, into the range of doubles.
    Rational largest = 0;
    for (const CornerOf<Rational>& corner : exact.corners) {
        largest = std::max(largest, corner[3]);
    }
    rings = {std::vector<Corner>(exact.corners.size()), exact.ends};
    for (std::size_t i = 0; i < rings.corners.size() && largest > 0; ++i) {
        budget.check();
        for (std::size_t j = 0; j < rings.corners[i].size(); ++j) {
            const Rational value = exact.corners[i][j] / (j < 4 ? largest : Rational(1));
            rings.corners[i][j] = std::clamp(value, Rational(-1e100), Rational(1e100)).get_d();
        }
    }
}

}  // namespace plotd
