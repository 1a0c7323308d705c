#include "plotd/drivers/kit/fill/hatch.hpp"

#include <fmt/format.h>

#include "plotd/drivers/kit/fill/region.hpp"
#include "plotd/drivers/kit/fill/scan.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/geometry/matrix.hpp"

namespace plotd {
namespace {

using Edge = ScanConverter::Edge;

constexpr std::uint64_t steps_a_line = 48;

// In spacings. A longer link would show as a darker outline.
constexpr double longest_link = 5;

// In millimetres. A link is tested for ink at `sidestep` beside it, except within `end_margin` of
// its ends.
constexpr double sidestep = 1e-6;
constexpr double end_margin = 100 * sidestep;
constexpr double shortest_tested = 1000 * sidestep;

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
        isolation_.resize(points_.size());
        places_.resize(2 * points_.size());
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
            Zigzag* const found = waiting_on(*edges[side]);
            if (found != nullptr && link(*found, ends[side])) {
                stroke = std::exchange(found->stroke, {});
                entry = side;
            }
        }
        stroke.insert(stroke.end(), {ends[entry], ends[1 - entry]});
        carry_to_next_row(std::move(stroke), *edges[1 - entry]);
    }

    void finish() { start_row(row_ + 2); }

private:
    struct Zigzag {
        std::vector<PagePoint> stroke;  // empty once it has been continued
        int winding;                    // of the edges that it follows to the next row
        std::uint32_t first_top;        // of the first of those edges
        std::uint32_t last_top;
    };

    enum class Isolation : std::uint8_t { unknown, isolated, crowded };

    static std::size_t key_of(std::uint32_t top, int winding) {
        return 2 * std::size_t{top} + (winding > 0 ? 1 : 0);
    }
    static std::size_t key_of(const Zigzag& zigzag) {
        return key_of(zigzag.last_top, zigzag.winding);
    }

    std::uint32_t below(std::uint32_t top, int winding) const {
        return neighbours_[top][winding > 0 ? 1 : 0];
    }

    Zigzag* waiting_on(const Edge& edge) {
        const std::size_t key = key_of(edge.top_index, edge.winding);
        const std::size_t place = places_[key];
        const bool waits = place < waiting_.size() && key_of(waiting_[place]) == key &&
                           !waiting_[place].stroke.empty();
        return waits ? &waiting_[place] : nullptr;
    }

    void start_row(int row) {
        for (int passed = 0; passed < std::min(row - row_, 2); ++passed) {
            std::erase_if(waiting_, [](const Zigzag& zigzag) { return zigzag.stroke.empty(); });
            checked_sort(waiting_, budget_,
                         [](const Zigzag& a, const Zigzag& b) { return key_of(a) < key_of(b); });
            for (const Zigzag& zigzag : waiting_) {
                out_.add(zigzag.stroke);
            }
            waiting_.clear();
            waiting_.swap(arriving_);
        }
        for (std::uint32_t place = 0; place < waiting_.size(); ++place) {
            places_[key_of(waiting_[place])] = place;
        }
        row_ = row;
    }

    // Follows the ring down to the edge with which it crosses the next row.
    void carry_to_next_row(std::vector<PagePoint> stroke, const Edge& edge) {
        std::uint32_t top = edge.top_index;
        std::uint32_t bottom = edge.bottom_index;
        while (grid_[bottom].y <= row_ + 1) {
            if (grid_[bottom].y <= row_) {
                return out_.add(stroke);
            }
            top = std::exchange(bottom, below(bottom, edge.winding));
        }
        arriving_.push_back({std::move(stroke), edge.winding, edge.top_index, top});
    }

    bool link(Zigzag& zigzag, PagePoint to) {
        link_points_.assign(1, zigzag.stroke.back());
        for (std::uint32_t top = zigzag.first_top; top != zigzag.last_top;) {
            top = below(top, zigzag.winding);
            link_points_.push_back(points_[top]);
        }
        link_points_.push_back(to);
        if (length_of(link_points_) > longest_link * spacing_) {
            return false;
        }
        std::uint32_t top = zigzag.first_top;
        for (std::size_t i = 1; i < link_points_.size(); ++i) {
            budget_.check();
            const std::uint32_t bottom = below(top, zigzag.winding);
            if (!is_isolated(zigzag.winding > 0 ? top : bottom) &&
                !borders_ink(link_points_[i - 1], link_points_[i])) {
                return false;
            }
            top = bottom;
        }
        zigzag.stroke.insert(zigzag.stroke.end(), link_points_.begin() + 1, link_points_.end() - 1);
        return true;
    }

    // Whether no other edge comes near the edge that starts at this point, except at its ends. Then
    // every link along that edge borders ink, and the index is searched once for all of them.
    bool is_isolated(std::uint32_t start) {
        if (isolation_[start] == Isolation::unknown) {
            const PagePoint a = points_[start];
            const PagePoint b = points_[neighbours_[start][1]];
            const double length = distance(a, b);
            const bool is_lone = length >= shortest_tested &&
                                 region_.has_lone_edge_along(between(a, b, end_margin / length),
                                                             between(b, a, end_margin / length));
            isolation_[start] = is_lone ? Isolation::isolated : Isolation::crowded;
        }
        return isolation_[start] == Isolation::isolated;
    }

    // Whether the edge from a to b has ink beside it. Not every edge has: clipping leaves some
    // edges doubled, with no area between the two copies.
    bool borders_ink(PagePoint a, PagePoint b) {
        const double length = distance(a, b);
        if (length < shortest_tested) {
            return true;
        }
        const PagePoint from = between(a, b, end_margin / length);
        const PagePoint to = between(b, a, end_margin / length);
        static_assert(sidestep < Region::clearance);
        if (region_.has_lone_edge_along(from, to)) {
            return true;
        }
        return std::ranges::any_of(
            std::array{sidestep / length, -sidestep / length}, [&](double aside) {
                region_.parts_inside(sideways(from, a, b, aside), sideways(to, a, b, aside),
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
    std::vector<Isolation> isolation_;                      // of the edge after each point
    int row_ = -1'000'000'000;

    // Zigzags that can be continued. A zigzag's key stands for the edge along which it reaches a
    // row.
    std::vector<Zigzag> waiting_;        // at this row
    std::vector<Zigzag> arriving_;       // at the next row
    std::vector<std::uint32_t> places_;  // in waiting_, by key; stale for a key that is not there

    std::vector<PagePoint> link_points_;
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
    if (count == 0 && lines.draws_at_least_one && !scan.points().empty()) {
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
        return between(points[edge.top_index], points[edge.bottom_index], scan.share_at(edge, row));
    };
    scan.spans([&](int row, const Edge& left, const Edge& right) {
        const std::array ends{crossing(row, left), crossing(row, right)};
        if (right.x - left.x <= Region::epsilon) {
            return;
        }
        if (zigzagger) {
            zigzagger->add(row, {&left, &right}, ends);
        } else {
            out.add(ends, row % 2 != 0);
        }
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
    budget.spend(steps_a_line * total);

    Paths out;
    if (total == 0) {
        return out;
    }
    out.make_room_for(2 * total, total, budget);
    for (const HatchLines& lines : sets) {
        // A single set is still loaded from counting its lines above.
        const std::uint64_t count = sets.size() == 1 ? total : load_rows(polygon, lines, scan);
        add_lines(polygon, lines, scan, count, budget, out);
    }
    return out;
}

}  // namespace plotd
