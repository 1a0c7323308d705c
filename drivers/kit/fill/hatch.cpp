#include "plotd/drivers/kit/fill/hatch.hpp"

#include <fmt/format.h>

#include <map>

#include "plotd/drivers/kit/fill/region.hpp"
#include "plotd/drivers/kit/fill/scan.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/geometry/matrix.hpp"

namespace plotd {
namespace {

using Edge = ScanConverter::Edge;

// In spacings. A longer link would show as a darker outline.
constexpr double longest_link = 5;

// Joins each hatch line to a line on the next row, by a link that follows the outline.
class Zigzagger {
public:
    Zigzagger(const Polygon& polygon, const ScanConverter& scan, double spacing,
              const Budget& budget, Paths& out)
        : points_(polygon.rings.points()),
          grid_(scan.points()),
          spacing_(spacing),
          budget_(budget),
          region_({polygon.rings.copy(budget), polygon.rule}, budget),
          out_(out) {
        neighbours_.resize(points_.size());
        polygon.for_each_edge([&](std::uint32_t from, std::uint32_t to) {
            neighbours_[from][1] = to;
            neighbours_[to][0] = from;
        });
    }

    void add(int row, const std::array<const Edge*, 2>& edges,
             const std::array<PagePoint, 2>& ends) {
        budget_.check();
        if (row != row_) {
            start_row(row);
        }
        std::size_t entry = static_cast<unsigned>(row) % 2;
        std::vector<PagePoint> stroke;
        for (std::size_t side = 0; side < 2 && stroke.empty(); ++side) {
            const auto found = waiting_.find(key_of(edges[side]->top_index, edges[side]->winding));
            if (found != waiting_.end() && link(found->second, ends[side])) {
                stroke = std::move(found->second.stroke);
                entry = side;
                waiting_.erase(found);
            }
        }
        stroke.insert(stroke.end(), {ends[entry], ends[1 - entry]});
        lead_on(std::move(stroke), *edges[1 - entry]);
    }

    void finish() { start_row(row_ + 2); }

private:
    struct Zigzag {
        std::vector<PagePoint> stroke;
        std::vector<PagePoint> corners;  // of the outline, on its way to the next row
    };

    static std::uint64_t key_of(std::uint32_t top, int winding) {
        return 2ULL * top + (winding > 0 ? 1 : 0);
    }

    void start_row(int row) {
        for (int passed = 0; passed < std::min(row - row_, 2); ++passed) {
            for (const auto& [key, zigzag] : waiting_) {
                out_.add(zigzag.stroke);
            }
            waiting_ = std::exchange(arriving_, {});
        }
        row_ = row;
    }

    // Follows the ring down to the edge with which it crosses the next row.
    void lead_on(std::vector<PagePoint> stroke, const Edge& edge) {
        Zigzag zigzag{std::move(stroke)};
        std::uint32_t top = edge.top_index;
        std::uint32_t bottom = edge.bottom_index;
        while (grid_[bottom].y <= row_ + 1) {
            if (grid_[bottom].y <= row_) {
                return out_.add(zigzag.stroke);
            }
            zigzag.corners.push_back(points_[bottom]);
            top = std::exchange(bottom, neighbours_[bottom][edge.winding > 0 ? 1 : 0]);
        }
        arriving_[key_of(top, edge.winding)] = std::move(zigzag);
    }

    bool link(Zigzag& zigzag, PagePoint to) {
        way_.assign(1, zigzag.stroke.back());
        way_.insert(way_.end(), zigzag.corners.begin(), zigzag.corners.end());
        way_.push_back(to);
        if (length_of(way_) > longest_link * spacing_) {
            return false;
        }
        for (std::size_t i = 1; i < way_.size(); ++i) {
            budget_.check();
            if (!borders_ink(way_[i - 1], way_[i])) {
                return false;
            }
        }
        zigzag.stroke.insert(zigzag.stroke.end(), zigzag.corners.begin(), zigzag.corners.end());
        return true;
    }

    // Whether the edge from a to b has ink beside it. Not every edge has: clipping leaves some
    // edges doubled, with no area between the two copies.
    bool borders_ink(PagePoint a, PagePoint b) {
        constexpr double step = 1e-6;
        const double length = distance(a, b);
        if (length < 1000 * step) {
            return true;
        }
        const PagePoint from = between(a, b, 100 * step / length);
        const PagePoint to = between(b, a, 100 * step / length);
        static_assert(step < Region::clearance);
        if (region_.has_lone_edge_along(from, to)) {
            return true;
        }
        return std::ranges::any_of(std::array{step / length, -step / length}, [&](double aside) {
            const double dx = (a.y - b.y) * aside;
            const double dy = (b.x - a.x) * aside;
            region_.parts_inside({from.x + dx, from.y + dy}, {to.x + dx, to.y + dy},
                                 Region::Outline::inside, budget_, parts_);
            return parts_.size() == 1 && parts_[0] == Interval{};
        });
    }

    Polyline points_;
    Polyline grid_;
    double spacing_;
    const Budget& budget_;
    Region region_;
    Paths& out_;
    std::vector<std::array<std::uint32_t, 2>> neighbours_;  // before and after each point
    int row_ = -1'000'000'000;

    // Zigzags that can be continued, keyed by the edge along which they reach a row.
    std::map<std::uint64_t, Zigzag> waiting_;   // at this row
    std::map<std::uint64_t, Zigzag> arriving_;  // at the next row

    std::vector<PagePoint> way_;
    Intervals parts_;
};

// Loads the polygon on to a grid whose rows are the lines, and gives the number of lines.
std::uint64_t load_rows(const Polygon& polygon, const HatchLines& lines, ScanConverter& scan) {
    const Direction along = direction_at(lines.angle);
    const auto load = [&](double phase) {
        scan.load(polygon, {-900'000'000, 900'000'000}, [&](PagePoint p) {
            return PagePoint{p.x * along.cos + p.y * along.sin,
                             (p.y * along.cos - p.x * along.sin) / lines.spacing - phase};
        });
        return scan.crossings() / 2;
    };
    const std::uint64_t count = load(lines.phase);
    if (count == 0 && lines.spares_none && !scan.points().empty()) {
        return load(lines.phase + bounds_of(scan.points()).centre().y);
    }
    return count;
}

// `scan` has been loaded with `count` lines.
void add_lines(const Polygon& polygon, const HatchLines& lines, ScanConverter& scan,
               std::uint64_t count, const Budget& budget, Paths& out) {
    const Polyline points = polygon.rings.points();
    std::optional<Zigzagger> zigzagger;
    if (lines.zigzags && count > 1) {
        zigzagger.emplace(polygon, scan, lines.spacing, budget, out);
    }
    const auto crossing = [&](int row, const Edge& edge) {
        const double share = (row - edge.top.y) / (scan.points()[edge.bottom_index].y - edge.top.y);
        return between(points[edge.top_index], points[edge.bottom_index], share);
    };
    scan.spans([&](int row, const Edge& left, const Edge& right) {
        const std::array ends{crossing(row, left), crossing(row, right)};
        if (right.x - left.x <= Region::hair) {
            return;
        }
        zigzagger ? zigzagger->add(row, {&left, &right}, ends) : out.add(ends, row % 2 != 0);
    });
    if (zigzagger) {
        zigzagger->finish();
    }
}

}  // namespace

Paths hatch(const Polygon& polygon, std::span<const HatchLines> sets, const Budget& budget) {
    ScanConverter scan(budget);
    std::uint64_t total = 0;
    for (const HatchLines& lines : sets) {
        budget.check();
        total += load_rows(polygon, lines, scan);
    }
    if (total > budget.limits().hatch_lines) {
        throw Error(
            fmt::format("the fill's {} lines pass the limit hatch-lines = {}; widen its spacing",
                        total, budget.limits().hatch_lines));
    }
    budget.check_gathered(2 * total, "the fill's hatching");

    Paths out;
    if (total == 0) {
        return out;
    }
    out.make_room_for(2 * total, total, budget);
    for (const HatchLines& lines : sets) {
        // A single set is still loaded from the count.
        const std::uint64_t count = sets.size() == 1 ? total : load_rows(polygon, lines, scan);
        add_lines(polygon, lines, scan, count, budget, out);
    }
    return out;
}

}  // namespace plotd
