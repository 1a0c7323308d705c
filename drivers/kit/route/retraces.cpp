#include "plotd/drivers/kit/route/retraces.hpp"

#include <optional>
#include <queue>

#include "plotd/drivers/kit/route/join.hpp"
#include "plotd/drivers/kit/route/junctions.hpp"
#include "plotd/drivers/kit/route/simplify.hpp"
#include "plotd/drivers/kit/route/trails.hpp"

namespace plotd {
namespace {

bool runs_straight_on(Polyline first, Polyline second) {
    const PagePoint before = first[first.size() - 2];
    const PagePoint at = second.front();
    const auto after = std::ranges::find_if(second, [&](PagePoint p) { return p != at; });
    return first.back() == at && after != second.end() &&
           (at.x - before.x) * (after->x - at.x) + (at.y - before.y) * (after->y - at.y) >
               0.9 * distance(before, at) * distance(at, *after);
}

// Each path is an edge between the junctions at its ends.
class RetraceFinder {
public:
    RetraceFinder(const Paths& edges, const LongestRetraces& longest, double tolerance,
                  const Budget& budget)
        : longest_(longest), budget_(budget) {
        Junctions junctions(2 * edges.size(), tolerance, budget);
        for (std::size_t i = 0; i < edges.size(); ++i) {
            budget.check();
            node_of_.push_back(junctions.at(edges[i].front()));
            node_of_.push_back(junctions.at(edges[i].back()));
            lengths_.push_back(length_of(edges[i]));
        }
        nodes_ = filled_vector<Node>(junctions.size(), budget);
        next_at_node_ = filled_vector<EdgeEnd>(node_of_.size(), budget);
        for (std::uint32_t node = 0; node < nodes_.size(); ++node) {
            nodes_[node].group = node;
        }
        for (EdgeEnd end = 0; end < node_of_.size(); ++end) {
            budget.check();
            Node& node = nodes_[node_of_[end]];
            node.is_odd = !node.is_odd;
            next_at_node_[end] =
                lengths_[end / 2] <= longest[0] ? std::exchange(node.first_short, end) : no_end;
            nodes_[group_of(node_of_[end])].group = group_of(node_of_[end ^ 1]);
        }
        for (std::size_t i = 1; i < edges.size(); ++i) {
            nodes_[node_of_[2 * i]].is_on_straight |= runs_straight_on(edges[i - 1], edges[i]);
        }
        for (std::uint32_t node = 0; node < nodes_.size(); ++node) {
            nodes_[group_of(node)].odd_in_group += nodes_[node].is_odd ? 1 : 0;
        }
    }

    // The edges that are to be drawn again.
    std::vector<std::uint32_t> find() {
        for (std::uint32_t node = 0; node < nodes_.size(); ++node) {
            if (const std::optional<std::uint32_t> to = nearest_odd(node)) {
                offers_.emplace(nodes_[*to].way, node);
            }
        }
        std::vector<std::uint32_t> doubled;
        while (!offers_.empty()) {
            const auto [length, from] = offers_.top();
            offers_.pop();
            const std::optional<std::uint32_t> to = nearest_odd(from);
            if (!to) {
                continue;
            }
            if (nodes_[*to].way > length) {  // an earlier choice has taken its partner
                offers_.emplace(nodes_[*to].way, from);
                continue;
            }
            for (std::uint32_t at = *to; at != from; at = node_of_[nodes_[at].came_by]) {
                doubled.push_back(nodes_[at].came_by / 2);
                lengths_[doubled.back()] = std::numeric_limits<double>::infinity();
            }
            nodes_[from].is_odd = nodes_[*to].is_odd = false;
            nodes_[group_of(from)].odd_in_group -= 2;
        }
        for (const std::size_t edge : doubled) {
            nodes_[node_of_[2 * edge]].is_retraced = true;
            nodes_[node_of_[2 * edge + 1]].is_retraced = true;
        }
        return doubled;
    }

    // After find().
    bool is_retraced_at(EdgeEnd end) const { return nodes_[node_of_[end]].is_retraced; }

private:
    static constexpr EdgeEnd no_end = ~0U;
    static constexpr std::size_t most_edges_tried = 256;  // in one search

    struct Node {
        EdgeEnd first_short = no_end;
        std::uint32_t group = 0;  // a union–find forest of the nodes that edges connect
        std::uint32_t odd_in_group = 0;
        bool is_odd = false;
        bool is_on_straight = false;
        bool is_retraced = false;

        // Valid if `search` is the present one.
        std::uint64_t search = 0;
        double way = 0;
        EdgeEnd came_by = no_end;
    };

    using Way = std::pair<double, std::uint32_t>;
    using ShortestFirst = std::priority_queue<Way, std::vector<Way>, std::greater<>>;

    std::uint32_t group_of(std::uint32_t node) {
        while (nodes_[node].group != node) {
            node = nodes_[node].group = nodes_[nodes_[node].group].group;
        }
        return node;
    }

    double longest_between(std::uint32_t a, std::uint32_t b) const {
        return longest_[(nodes_[a].is_on_straight ? 1 : 0) + (nodes_[b].is_on_straight ? 1 : 0)];
    }

    // Dijkstra's search. The last two odd nodes of a group are the ends of its only stroke, and
    // pairing them would save nothing.
    std::optional<std::uint32_t> nearest_odd(std::uint32_t from) {
        budget_.check();
        if (!nodes_[from].is_odd || nodes_[group_of(from)].odd_in_group <= 2) {
            return std::nullopt;
        }
        nodes_[from].search = ++searches_;
        nodes_[from].way = 0;
        ShortestFirst open;
        std::size_t tried = 0;
        for (open.emplace(0, from); !open.empty();) {
            const auto [way, at] = open.top();
            open.pop();
            if (at != from && nodes_[at].is_odd && way <= longest_between(from, at)) {
                return at;
            }
            for (EdgeEnd end = nodes_[at].first_short; end != no_end && tried < most_edges_tried;
                 end = next_at_node_[end], ++tried) {
                Node& next = nodes_[node_of_[end ^ 1]];
                const double further = way + lengths_[end / 2];
                if (further <= longest_[0] && (next.search != searches_ || further < next.way)) {
                    next.search = searches_;
                    next.way = further;
                    next.came_by = end;
                    open.emplace(further, node_of_[end ^ 1]);
                }
            }
        }
        return std::nullopt;
    }

    LongestRetraces longest_;
    const Budget& budget_;
    std::vector<std::uint32_t> node_of_;  // each end
    std::vector<EdgeEnd> next_at_node_;   // lists the ends of the edges that are short enough
    std::vector<double> lengths_;         // infinite once an edge is doubled
    std::vector<Node> nodes_;
    ShortestFirst offers_;
    std::uint64_t searches_ = 0;
};

}  // namespace

Paths joined_by_retracing(const Paths& paths, const LongestRetraces& longest, double tolerance,
                          const Budget& budget) {
    const Paths edges = cut_at_branches(paths, tolerance, budget);
    RetraceFinder finder(edges, longest, tolerance, budget);
    const std::vector<std::uint32_t> doubled = finder.find();

    // Paths are joined again at each cut that no retrace uses. Otherwise a trail might turn or end
    // there needlessly.
    Paths all;
    all.make_room_for(2 * edges.points().size(), 2 * edges.size(), budget);
    for (std::uint32_t i = 0; i < edges.size(); ++i) {
        budget.check();
        const bool continues = i > 0 && edges[i - 1].back() == edges[i].front();
        all.add_or_extend(edges[i], continues && !finder.is_retraced_at(2 * i));
    }
    for (const std::uint32_t edge : doubled) {
        budget.check();
        all.add(edges[edge]);
    }
    return simplify_paths(join_paths(all, tolerance, budget), 1e-6, budget);
}

}  // namespace plotd
