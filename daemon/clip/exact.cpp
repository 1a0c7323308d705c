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

Rational boundary(const ExactPoint& p, std::size_t plane) {
    const Rational coordinate =
        plane % 2 == 0 ? Rational(p[3] + p[plane / 2]) : p[3] - p[plane / 2];
    return abs(coordinate) > abs(p[3]) * Rational(boundary_slack) ? coordinate : Rational(0);
}

std::optional<ClipPoint> divided_at(const Rational& t, const ExactPoint& a, const ExactPoint& b) {
    const Rational w = a[3] + t * (b[3] - a[3]);
    if (w <= 0) {
        return std::nullopt;
    }
    const auto divided = [&](std::size_t i) {
        const Rational value = (a[i] + t * (b[i] - a[i])) / w;
        return std::clamp(value, Rational(-1), Rational(1)).get_d();
    };
    return ClipPoint{divided(0), divided(1), divided(2), 1};
}

}  // namespace

std::optional<ExactPart> clip_exactly(const SourcePoint& from, const SourcePoint& to,
                                      Planes planes) {
    const ExactPoint a = to_clip(from);
    const ExactPoint b = to_clip(to);
    Rational enter = 0;
    Rational leave = 1;
    for (std::size_t plane = 0; plane < static_cast<std::size_t>(planes); ++plane) {
        const Rational at_a = boundary(a, plane);
        const Rational at_b = boundary(b, plane);
        if (at_a < 0 && at_b < 0) {
            return std::nullopt;
        }
        if (at_a < 0) {
            enter = std::max<Rational>(enter, at_a / (at_a - at_b));
        } else if (at_b < 0) {
            leave = std::min<Rational>(leave, at_a / (at_a - at_b));
        }
    }
    if (enter >= leave) {
        return std::nullopt;
    }
    const std::optional<ClipPoint> start = divided_at(enter, a, b);
    const std::optional<ClipPoint> end = divided_at(leave, a, b);
    if (!start && !end) {
        return std::nullopt;
    }
    return ExactPart{
        {start ? *start : *end, end ? *end : *start}, enter != 0 || !start, leave != 1 || !end};
}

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
