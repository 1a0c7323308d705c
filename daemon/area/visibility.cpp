#include "plotd/daemon/area/visibility.hpp"

#include <mutex>

#include "plotd/daemon/area/operations.hpp"

namespace plotd {
namespace {

using ClipperLib::ctDifference;

// Layers that look alike are taken together, but a pile of them would cross far too often.
constexpr std::ptrdiff_t most_layers_at_once = 6;

// Gives each stack a number, as tiles tell their results apart by numbers.
struct StackNumbers {
    std::uint32_t number_for(const LayerStack& stack) {
        const std::lock_guard lock(mutex);
        return known.try_emplace(stack, known.size()).first->second;
    }

    std::mutex mutex;
    std::map<LayerStack, std::uint32_t> known;
};

struct Piece {
    Area area;
    LayerStack stack;
    double clearness = 1;
    Rect bounds = bounds_of(area);

    bool may_meet(const Rect& other) const { return !bounds.intersection(other).is_empty(); }
};

// Takes the layers of one tile from the top down.
class Peeler {
public:
    Peeler(StackNumbers& numbers, const Budget& budget) : numbers_(numbers), budget_(budget) {}

    void add(Layer layer) {
        Piece whole{std::move(layer.area)};
        Area seen = combine_in_tile(ctDifference, whole.area, covers_over(whole.bounds), budget_);
        std::vector<Piece> pieces;
        budget_.spend(veils_.size());
        for (Piece& veil : veils_) {
            if (!seen.empty() && veil.may_meet(whole.bounds)) {
                split_by(veil, seen, pieces);
            }
        }
        std::erase_if(veils_, [](const Piece& veil) { return veil.area.empty(); });
        if (!seen.empty()) {
            pieces.push_back({std::move(seen)});
        }
        if (layer.hides && !pieces.empty()) {
            covers_.push_back(std::move(whole));
        }
        for (Piece& piece : pieces) {
            piece.stack.push_back(layer.number);
            budget_.spend(piece.stack.size());
            piece.clearness *= 1 - layer.opacity;
            if (layer.hides) {
                keep(piece);
            } else if (piece.clearness < least_clearness) {
                covers_.push_back({piece.area});
                keep(piece);
            } else {
                veils_.push_back(std::move(piece));
            }
        }
    }

    AreaParts finish() {
        std::ranges::for_each(veils_, [&](Piece& veil) { keep(veil); });
        return std::move(parts_);
    }

private:
    static constexpr std::ptrdiff_t most_loose_covers = 3;

    // Covers that are met often are united, as the outline of a pile is shorter than all its rings.
    Area covers_over(const Rect& bounds) {
        budget_.spend(covers_.size());
        const auto near =
            std::stable_partition(covers_.begin(), covers_.end(),
                                  [&](const Piece& cover) { return !cover.may_meet(bounds); });
        Area all;
        std::for_each(near, covers_.end(), [&](const Piece& cover) { append(all, cover.area); });
        if (covers_.end() - near > most_loose_covers) {
            all = combine_in_tile(ClipperLib::ctUnion, all, {}, budget_);
            covers_.erase(near, covers_.end());
            covers_.push_back({all});
        }
        return all;
    }

    // Moves what the two share out of both, and into `pieces`.
    void split_by(Piece& veil, Area& seen, std::vector<Piece>& pieces) {
        Area shared = combine_in_tile(ClipperLib::ctIntersection, seen, veil.area, budget_);
        if (!shared.empty()) {
            Area rest = combine_in_tile(ctDifference, seen, veil.area, budget_);
            veil.area = combine_in_tile(ctDifference, veil.area, seen, budget_);
            veil.bounds = bounds_of(veil.area);
            seen = std::move(rest);
            pieces.push_back({std::move(shared), veil.stack, veil.clearness});
        }
    }

    void keep(Piece& piece) {
        append(parts_[numbers_.number_for(piece.stack)], std::move(piece.area));
    }

    StackNumbers& numbers_;
    const Budget& budget_;
    std::vector<Piece> covers_;  // the layers so far that hide
    std::vector<Piece> veils_;   // the places that have only translucent layers so far
    AreaParts parts_;
};

}  // namespace

std::map<LayerStack, Area> visible_parts(std::vector<Layer> layers, const Budget& budget) {
    StackNumbers numbers;
    AreaParts parts = by_tiles(std::move(layers), 0, budget, [&](std::vector<Layer>& tile) {
        Peeler peeler(numbers, budget);
        for (auto layer = tile.rbegin(); layer != tile.rend();) {
            Layer alike = std::move(*layer);
            const auto end =
                layer + std::min(tile.rend() - layer, alike.hides ? most_layers_at_once : 1);
            for (++layer; layer != end && layer->number == alike.number; ++layer) {
                append(alike.area, std::move(layer->area));
            }
            peeler.add(std::move(alike));
        }
        return peeler.finish();
    });
    std::map<LayerStack, Area> visible;
    for (const auto& [stack, number] : numbers.known) {
        visible[stack] = std::move(parts[number]);
    }
    return visible;
}

}  // namespace plotd
