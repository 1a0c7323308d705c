#include "plotd/daemon/style/rings.hpp"

#include "plotd/daemon/area/operations.hpp"
#include "plotd/daemon/style/centre_lines.hpp"
#include "plotd/daemon/style/dither.hpp"
#include "plotd/daemon/style/linker.hpp"
#include "plotd/drivers/kit/fill/region.hpp"

namespace plotd {
namespace {

// Each ring is offset from the one before, as that is drawn. So no error adds up to a gap, and the
// points do not multiply.
Paths next_rings(const Paths& rings, double spacing, const Brush& brush) {
    const double tolerance = brush.pen.width / 40;
    return loops_of(inset(rings_of(rings), spacing, tolerance, brush.budget), tolerance,
                    brush.budget);
}

}  // namespace

std::optional<Paths> rings_within(const Paths& edge, Paths thin_lines, const RingPlan& plan,
                                  const Brush& brush) {
    const Budget& budget = brush.budget;
    const double width = brush.pen.width;
    const bool is_solid = plan.spacing <= width;
    Paths rings;
    Paths lines = std::move(thin_lines);
    for (Paths level = edge.copy(budget); !level.empty();
         level = next_rings(level, plan.spacing, brush)) {
        rings.add(level);
        budget.check_gathered(rings.points().size(), "the fill's rings");
        if (rings.points().size() > plan.most_points) {
            return std::nullopt;
        }
        if (is_solid && plan.spacing > width / 2) {
            lines.add(lines_in_gaps(level, width, plan.spacing, budget));
        }
    }
    std::optional<Region> inside;
    Intervals parts;
    const auto allows = [&](PagePoint a, PagePoint b) {
        if (distance(a, b) <= brush.closed_gap()) {
            return true;
        }
        if (!inside) {
            inside.emplace(Polygon{edge.copy(budget), FillRule::nonzero}, budget);
        }
        inside->parts_inside(a, b, Region::Outline::inside, budget, parts);
        return parts.size() == 1 && parts[0].to - parts[0].from > 0.99;
    };
    const Linking linking{.reach = std::max(2 * width, 1.1 * plan.spacing),
                          .longest_retrace = brush.pace.ink_for_a_hop(brush.pen, 1),
                          .joins_rings = plan.joins,
                          .allows = allows};
    return linked(rings, lines, linking, budget);
}

Paths dithered_rings(const Paths& edge, const Tone& tone, const Brush& brush) {
    Paths dark;
    std::int64_t number = 1;  // the outermost is not the first to be drawn, or it would be a frame
    for (Paths level = edge.copy(brush.budget); !level.empty();
         level = next_rings(level, brush.close_spacing(), brush), ++number) {
        for (std::size_t i = 0; i < level.size(); ++i) {
            add_where_dark(level[i], threshold_of_line(number, brush), tone, brush, dark);
        }
    }
    return dark;
}

}  // namespace plotd
