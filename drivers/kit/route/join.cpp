#include "plotd/drivers/kit/route/join.hpp"

#include <bit>
#include <cmath>

#include "plotd/drivers/kit/route/trails.hpp"

namespace plotd {
namespace {

// Numbers places, giving the same number to points that nearly coincide.
class Junctions {
public:
    Junctions(std::size_t most, double tolerance, const Budget& budget)
        : tolerance_(tolerance),
          cells_a_mm_(1 / std::max(16 * tolerance, 1e-4)),
          heads_(filled_vector(std::bit_ceil(2 * most + 1), budget, none)) {
        places_.reserve(most);
    }

    std::size_t size() const { return places_.size(); }

    std::uint32_t at(PagePoint p) {
        const std::int64_t last_x = cell(p.x + tolerance_);
        const std::int64_t last_y = cell(p.y + tolerance_);
        for (std::int64_t x = cell(p.x - tolerance_); x <= last_x; ++x) {
            for (std::int64_t y = cell(p.y - tolerance_); y <= last_y; ++y) {
                for (std::uint32_t i = head(x, y); i != none; i = places_[i].next) {
                    if (squared_distance(places_[i].point, p) <= tolerance_ * tolerance_) {
                        return i;
                    }
                }
            }
        }
        std::uint32_t& first = head(cell(p.x), cell(p.y));
        places_.push_back({p, first});
        return first = static_cast<std::uint32_t>(places_.size() - 1);
    }

private:
    static constexpr std::uint32_t none = ~0U;

    struct Place {
        PagePoint point;
        std::uint32_t next;
    };

    // The grid is shifted so that round numbers do not fall on its lines.
    std::int64_t cell(double mm) const {
        return static_cast<std::int64_t>(mm * cells_a_mm_ + 0.4142);
    }

    std::uint32_t& head(std::int64_t x, std::int64_t y) {
        const auto hash =
            (static_cast<std::uint64_t>(x) * 0x9e3779b97f4a7c15 ^ static_cast<std::uint64_t>(y)) *
            0xd6e8feb86659fd93;
        return heads_[hash >> 32 & (heads_.size() - 1)];
    }

    double tolerance_;
    double cells_a_mm_;
    std::vector<std::uint32_t> heads_;
    std::vector<Place> places_;
};

}  // namespace

Paths join_paths(const Paths& paths, double tolerance, const Budget& budget) {
    Junctions junctions(2 * paths.size(), tolerance, budget);
    std::vector<std::uint32_t> node_of;
    std::vector<std::array<float, 2>> inwards;  // the direction in which a path leaves each end
    node_of.reserve(2 * paths.size());
    inwards.reserve(2 * paths.size());
    const auto add_end = [&](PagePoint end, PagePoint next) {
        const double scale = 1 / std::max(distance(end, next), 1e-30);
        node_of.push_back(junctions.at(end));
        inwards.push_back({static_cast<float>((next.x - end.x) * scale),
                           static_cast<float>((next.y - end.y) * scale)});
    };
    for (std::size_t i = 0; i < paths.size(); ++i) {
        budget.check();
        const Polyline line = paths[i];
        add_end(line.front(), line[1]);
        add_end(line.back(), line[line.size() - 2]);
    }

    Paths joined;
    joined.make_room_for(paths.points().size(), paths.size(), budget);
    const auto straightness = [&](EdgeEnd a, EdgeEnd b) {
        return -(inwards[a][0] * inwards[b][0] + inwards[a][1] * inwards[b][1]);
    };
    walk_trails(node_of, junctions.size(), straightness, budget,
                [&](std::span<const EdgeEnd> trail) {
                    joined.add(paths[trail.front() / 2], trail.front() % 2 == 1);
                    for (const EdgeEnd end : trail.subspan(1)) {
                        budget.check();
                        joined.extend(paths[end / 2], end % 2 == 1);
                    }
                });
    return joined;
}

}  // namespace plotd
