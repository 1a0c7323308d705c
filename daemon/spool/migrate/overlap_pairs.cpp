#include "plotd/daemon/spool/migrate/overlap_pairs.hpp"

#include "plotd/drivers/kit/spatial/point_grid.hpp"

namespace plotd {
namespace {

constexpr std::size_t most_pairs_a_segment = 256;

// Gives sorted pairs of (later, earlier) segments.
std::vector<std::pair<std::uint32_t, std::uint32_t>> overlapping_pairs(const Segments& segments,
                                                                       const Budget& budget) {
    const PointGrid grid(segments.points(), segments.tolerance(), budget);
    std::vector<std::pair<std::uint32_t, std::uint32_t>> pairs;
    for (std::uint32_t own = 1; own < segments.points().size(); ++own) {
        if (!segments.has_length(own)) {
            continue;
        }
        check_pairs(pairs.size(), budget);
        make_room(pairs, most_pairs_a_segment, budget);
        std::size_t room = most_pairs_a_segment;
        grid.along(segments.start(own), segments.end(own), [&](std::uint32_t point) {
            for (const std::uint32_t other : {point, point + 1}) {
                const auto [earlier, later] = std::minmax(own, other);
                if (other != own && room > 0 && segments.exists(other) &&
                    segments.covered(later, earlier).is_overlap) {
                    pairs.emplace_back(later, earlier);
                    --room;
                }
            }
        });
        if (room != most_pairs_a_segment) {
            budget.keep(sizeof(pairs[0]) * (most_pairs_a_segment - room));
        }
    }
    checked_sort(pairs, budget);
    pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
    return pairs;
}

}  // namespace

KeptParts kept_by_pairs(const Segments& segments, const Budget& budget) {
    KeptParts kept;
    Intervals parts;
    Tally tally(budget);
    const auto pairs = overlapping_pairs(segments, budget);
    for (std::size_t i = 0; i < pairs.size();) {
        const std::uint32_t later = pairs[i].first;
        parts.assign(1, Interval{});
        for (; i < pairs.size() && pairs[i].first == later; ++i) {
            budget.check();
            const std::uint32_t earlier = pairs[i].second;
            for (const Interval part : kept.of(earlier)) {
                tally.add(steps_to_take_from(parts));
                if (const auto cover = segments.covered(later, earlier, part); cover.is_overlap) {
                    subtract(parts, cover.part);
                }
            }
        }
        kept.add(later, parts, budget);
    }
    return kept;
}

}  // namespace plotd
