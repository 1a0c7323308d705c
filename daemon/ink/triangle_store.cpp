#include "plotd/daemon/ink/triangle_store.hpp"

#include <xxhash.h>

#include <bit>

namespace plotd {
namespace {

constexpr std::uint32_t free_slot = ~0U;

}  // namespace

void TriangleStore::add(const Facet& facet, const Region* clip, const Budget& budget) {
    if (clips_.empty() || clips_.back() != clip) {
        clips_.push_back(clip);
    }
    make_room(triangles_, 1, budget);
    Entry triangle{.clip = static_cast<std::uint32_t>(clips_.size() - 1)};
    for (std::size_t i = 0; i < 3; ++i) {
        triangle.corners[i] = number_of({facet.corners[i], facet.depths[i]}, budget);
    }
    triangles_.push_back(triangle);
}

void TriangleStore::finish_adding(const Budget& budget) {
    slots_ = std::vector<std::uint32_t>();
    checked_sort(triangles_, budget);
    triangles_.erase(std::unique(triangles_.begin(), triangles_.end()), triangles_.end());
}

// The slot that holds this corner's number, or else the free slot where that number belongs.
std::uint32_t& TriangleStore::slot_for(const DeepPoint& corner) {
    for (std::size_t place = XXH3_64bits(&corner, sizeof corner);; ++place) {
        std::uint32_t& slot = slots_[place & (slots_.size() - 1)];
        if (slot == free_slot || corners_[slot] == corner) {
            return slot;
        }
    }
}

std::uint32_t TriangleStore::number_of(const DeepPoint& corner, const Budget& budget) {
    if (2 * corners_.size() >= slots_.size()) {
        slots_ = filled_vector(std::bit_ceil(2 * corners_.size() + 64), budget, free_slot);
        for (std::uint32_t i = 0; i < corners_.size(); ++i) {
            budget.check();
            slot_for(corners_[i]) = i;
        }
    }
    std::uint32_t& slot = slot_for(corner);
    if (slot == free_slot) {
        make_room(corners_, 1, budget);
        slot = static_cast<std::uint32_t>(corners_.size());
        corners_.push_back(corner);
    }
    return slot;
}

}  // namespace plotd
