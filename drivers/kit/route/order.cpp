#include "plotd/drivers/kit/route/order.hpp"

#include <array>

#include "plotd/drivers/kit/route/tour.hpp"
#include "plotd/drivers/kit/spatial/point_tree.hpp"

namespace plotd {
namespace {

// The first tour tries only so many entry points of a loop. choose_loop_entries() later
// tries every point.
constexpr std::size_t entries_a_loop = 8;
constexpr int most_rounds = 4;

std::uint32_t exit_of(Polyline line, Visit visit) {
    return is_loop(line) ? visit.entry : static_cast<std::uint32_t>(line.size() - 1 - visit.entry);
}

std::vector<Visit> nearest_first(const Paths& paths, const Ordering& ordering,
                                 const Budget& budget) {
    const std::size_t entries = ordering.keeps_seams ? 1 : entries_a_loop;
    std::vector<Visit> choices;
    std::vector<PagePoint> points;
    std::vector<std::uint32_t> first_choice{0};
    choices.reserve(2 * paths.size() + entries_a_loop);
    points.reserve(choices.capacity());
    first_choice.reserve(paths.size() + 1);
    for (std::uint32_t path = 0; path < paths.size(); ++path) {
        budget.check();
        const Polyline line = paths[path];
        make_room(choices, entries_a_loop, budget);
        make_room(points, entries_a_loop, budget);
        const std::size_t last = line.size() - 1;
        const std::size_t stride = is_loop(line) ? (last - 1) / entries + 1 : last;
        for (std::size_t i = 0; i < (is_loop(line) ? last : line.size()); i += stride) {
            choices.push_back({path, static_cast<std::uint32_t>(i)});
            points.push_back(line[i]);
        }
        first_choice.push_back(static_cast<std::uint32_t>(choices.size()));
    }
    PointTree tree(points, budget);
    std::vector<Visit> visits;
    visits.reserve(paths.size());
    PagePoint at = ordering.start;
    for (std::array<PointTree::Neighbour, 1> found{}; !tree.nearest(at, found).empty();) {
        budget.check();
        const Visit visit = visits.emplace_back(choices[found[0].index]);
        for (std::uint32_t i = first_choice[visit.path]; i < first_choice[visit.path + 1]; ++i) {
            tree.remove(i);
        }
        at = paths[visit.path][exit_of(paths[visit.path], visit)];
    }
    return visits;
}

std::vector<PagePoint> ends_of(const Paths& paths, const std::vector<Visit>& visits,
                               const Budget& budget) {
    std::vector<PagePoint> ends;
    ends.reserve(2 * visits.size());
    for (const Visit visit : visits) {
        budget.check();
        const Polyline line = paths[visit.path];
        ends.insert(ends.end(), {line[visit.entry], line[exit_of(line, visit)]});
    }
    return ends;
}

std::vector<Visit> improved(const Paths& paths, const std::vector<Visit>& visits,
                            const Ordering& ordering, const Budget& budget) {
    const std::vector<std::uint32_t> order =
        improve_tour(ends_of(paths, visits, budget), ordering.returns, ordering.cost, budget);
    std::vector<Visit> better;
    better.reserve(visits.size());
    for (std::size_t i = 0; i < order.size(); i += 2) {
        budget.check();
        const Visit visit = visits[order[i] / 2];
        better.push_back(
            {visit.path, order[i] % 2 == 0 ? visit.entry : exit_of(paths[visit.path], visit)});
    }
    return better;
}

bool has_loops(const Paths& paths) {
    for (std::size_t i = 0; i < paths.size(); ++i) {
        if (is_loop(paths[i])) {
            return true;
        }
    }
    return false;
}

// Enters each loop at the point that costs the least. Returns what that saved, as a share of the
// travel.
double choose_loop_entries(const Paths& paths, std::vector<Visit>& visits, const Ordering& ordering,
                           const Budget& budget) {
    std::vector<PagePoint> ends = ends_of(paths, visits, budget);
    double saved = 0;
    double travel = 0;
    for (std::size_t i = 0; i < visits.size(); ++i) {
        budget.check();
        const Polyline line = paths[visits[i].path];
        const auto hop = [&](std::size_t end, PagePoint p) {
            return ordering.cost.of(distance(ends[end % ends.size()], p));
        };
        const auto detour = [&](PagePoint p) {
            return (ordering.returns || i > 0 ? hop(2 * i + ends.size() - 1, p) : 0) +
                   (ordering.returns || i + 1 < visits.size() ? hop(2 * i + 2, p) : 0);
        };
        travel += i > 0 ? distance(ends[2 * i - 1], ends[2 * i]) : 0;
        double least = detour(ends[2 * i]);
        for (std::uint32_t entry = 0; is_loop(line) && entry + 1 < line.size(); ++entry) {
            budget.check();
            if (const double way = detour(line[entry]); way < least) {
                saved += std::exchange(least, way) - way;
                visits[i].entry = entry;
                ends[2 * i] = ends[2 * i + 1] = line[entry];
            }
        }
    }
    return travel > 0 ? saved / travel : 0;
}

}  // namespace

std::vector<Visit> order_paths(const Paths& paths, const Ordering& ordering, const Budget& budget) {
    std::vector<Visit> visits = nearest_first(paths, ordering, budget);
    for (int round = 0; ordering.improves && paths.size() > 1 && round < most_rounds; ++round) {
        visits = improved(paths, visits, ordering, budget);
        if (ordering.keeps_seams || !has_loops(paths) ||
            choose_loop_entries(paths, visits, ordering, budget) < 0.01) {
            break;
        }
    }
    return visits;
}

Paths in_order(const Paths& paths, const Ordering& ordering, const Budget& budget) {
    Paths ordered;
    ordered.make_room_for(paths.points().size(), paths.size(), budget);
    for (const Visit visit : order_paths(paths, ordering, budget)) {
        budget.check();
        follow(paths, visit, ordered);
    }
    return ordered;
}

void follow(const Paths& paths, Visit visit, Paths& out) {
    const Polyline line = paths[visit.path];
    if (is_loop(line) && visit.entry != 0) {
        out.add(line.subspan(visit.entry));
        out.extend(line.first(visit.entry + 1), false);
    } else {
        out.add(line, visit.entry != 0);
    }
}

}  // namespace plotd
