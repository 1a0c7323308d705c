#include "plotd/daemon/ink/stack_hulls.hpp"

namespace plotd {
namespace {

// A node is a stack if its shapes' boxes add up to more than this many times the area of its own
// box, and if each covers this share of it on average.
constexpr double most_unstacked_layers = 3;
constexpr double least_share_of_stack = 0.3;

// More would take too long to sort between two checks of the budget.
constexpr std::size_t most_hull_corners = 200'000;

double box_area(const Box& box) {
    return box.width() * box.height();
}

}  // namespace

StackHulls::StackHulls(const BoxTree& tree, const ShapeStore& shapes,
                       const OuterShapes::ShapeOf& shape_of, const Budget& budget)
    : levels_(tree.levels()) {
    std::vector<double> areas;  // of the shapes' boxes, in each node of the level below
    for (std::size_t level = 1; level < tree.levels(); ++level) {
        std::vector<double> sums(tree.nodes_on(level));
        for (std::size_t i = 0; i < tree.nodes_on(level - 1); ++i) {
            sums[i / BoxTree::fan] += level == 1 ? box_area(tree.box_of({0, i})) : areas[i];
        }
        areas = std::move(sums);
        for (std::size_t index = 0; index < areas.size(); ++index) {
            const auto shapes_in_node = static_cast<double>(tree.items_of({level, index}).size());
            const double layers =
                std::max(most_unstacked_layers, least_share_of_stack * shapes_in_node);
            if (areas[index] <= layers * box_area(tree.box_of({level, index}))) {
                continue;
            }
            std::vector<PagePoint> corners;
            const std::size_t end = std::min((index + 1) * BoxTree::fan, tree.nodes_on(level - 1));
            for (std::size_t child = index * BoxTree::fan; child < end; ++child) {
                if (const Hull* const hull = find({level - 1, child})) {
                    hull->add_corners_to(corners);
                    continue;
                }
                for (const std::uint32_t item : tree.items_of({level - 1, child})) {
                    std::ranges::copy(shapes.corners_of(shape_of(item)),
                                      std::back_inserter(corners));
                }
            }
            budget.spend(corners.size());
            if (corners.size() <= most_hull_corners) {
                levels_[level].emplace(index, Hull(std::move(corners)));
            }
        }
    }
}

const Hull* StackHulls::find(BoxTree::Node node) const {
    const auto found = levels_[node.level].find(node.index);
    return found != levels_[node.level].end() ? &found->second : nullptr;
}

bool StackHulls::rules_out(BoxTree::Node node, const Probe& probe, double depth,
                           const Intervals& parts) const {
    constexpr std::size_t most_parts = 4;
    const Hull* const hull = find(node);
    return hull != nullptr && parts.size() <= most_parts &&
           std::ranges::all_of(parts, [&](Interval part) {
               return hull->is_missed_by(between(probe.from, probe.to, part.from),
                                         between(probe.from, probe.to, part.to), depth);
           });
}

}  // namespace plotd
