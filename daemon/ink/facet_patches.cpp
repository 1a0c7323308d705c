#include "plotd/daemon/ink/facet_patches.hpp"

#include <set>

#include "plotd/daemon/ink/depth_plane.hpp"

namespace plotd {
namespace {

// These bound the time that one patch takes to make, and the memory of all patches.
constexpr std::size_t most_facets_in_patch = 16'384;
constexpr std::size_t most_patch_edges = 200'000;

// In millimetres. What is this near to a patch's outline is left to the facets themselves. So a
// visible part ends at the same bits with patches as without.
constexpr double patch_rim = 1e-4;

// Edges between numbered corners, each from its first corner to its second.
using CornerLinks = std::multiset<std::pair<std::uint32_t, std::uint32_t>>;

void add_or_cancel(CornerLinks& links, std::uint32_t from, std::uint32_t to) {
    if (const auto back = links.find({to, from}); back == links.end()) {
        links.emplace(from, to);
    } else {
        links.erase(back);
    }
}

// As many links leave each corner as reach it, so a walk can end only where it began.
Polygon rings_of(CornerLinks links, const TriangleStore& triangles) {
    Polygon polygon{.rule = FillRule::nonzero};
    std::vector<PagePoint> ring;
    while (!links.empty()) {
        ring.clear();
        std::uint32_t at = links.begin()->first;
        for (auto link = links.begin(); link != links.end() && link->first == at;
             link = links.lower_bound({at, 0})) {
            at = link->second;
            ring.push_back(triangles.corner(at).at);
            links.erase(link);
        }
        polygon.rings.add(ring);
    }
    return polygon;
}

}  // namespace

Probe part_of(const Probe& probe, Interval part) {
    const auto depth_at = [&](double share) {
        return probe.from_depth + share * (probe.to_depth - probe.from_depth);
    };
    return {between(probe.from, probe.to, part.from), between(probe.from, probe.to, part.to),
            depth_at(part.from), depth_at(part.to), probe.ignores_touches};
}

FacetPatch::FacetPatch(Polygon outline, std::span<const DeepPoint> corners, double depth_margin,
                       const Budget& budget)
    : region_(std::move(outline), budget),
      back_(corners, corners[0].at, corners[1].at),
      depth_margin_(depth_margin) {}

bool FacetPatch::hide(const Probe& probe, const Budget& budget, Intervals& parts) {
    region_.parts_inside(probe.from, probe.to, Region::Outline::outside, budget, inside_);
    const double rim = patch_rim / distance(probe.from, probe.to);
    bool is_behind = true;
    for (const Interval part : inside_) {
        const Probe over = part_of(probe, part);
        if (back_.meets({over.from, over.to, depth_margin_ - over.from_depth,
                         depth_margin_ - over.to_depth})) {
            is_behind = false;
        } else {
            subtract(parts, {part.from + rim, part.to - rim});
        }
    }
    return is_behind;
}

// With every facet turned the same way, the edges that do not cancel wind round just those points
// that some facet covers. That holds however the facets overlap.
FacetPatch* FacetPatches::of(BoxTree::Node node, const BoxTree& tree,
                             const TriangleStore& triangles, const Budget& budget) {
    const std::span<const std::uint32_t> items = tree.items_of(node);
    const auto [entry, is_new] = patches_.try_emplace({node.level, node.index});
    if (!is_new || items.size() > most_facets_in_patch || edges_ > most_patch_edges) {
        return entry->second.get();
    }
    CornerLinks links;
    std::vector<DeepPoint> corners;
    double noise = 0;
    for (const std::uint32_t item : items) {
        budget.check();
        const Facet facet = triangles[item];
        const std::optional<DepthPlane> plane = DepthPlane::of(facet);
        if (!plane || triangles.clip_of(item) != nullptr) {
            continue;
        }
        noise = std::max(noise, plane->noise());
        std::array<std::uint32_t, 3> numbers = triangles.corner_numbers(item);
        if (turn(facet.corners[0], facet.corners[1], facet.corners[2]) < 0) {
            std::swap(numbers[1], numbers[2]);
        }
        for (std::size_t i = 0; i < 3; ++i) {
            add_or_cancel(links, numbers[i], numbers[(i + 1) % 3]);
            corners.push_back({facet.corners[i], -facet.depths[i]});
        }
    }
    if (!links.empty() && links.size() <= 2 * items.size()) {
        edges_ += links.size();
        entry->second = std::make_unique<FacetPatch>(rings_of(std::move(links), triangles), corners,
                                                     4 * noise, budget);
    }
    return entry->second.get();
}

}  // namespace plotd
