// Keeps millions of facets in little memory. A corner that facets share is kept once.
#pragma once

#include "plotd/drivers/kit/fill/fill.hpp"
#include "plotd/drivers/kit/spatial/fence.hpp"

namespace plotd {

class TriangleStore {
public:
    // The clip region must outlive the store.
    void add(const Facet& facet, const Region* clip, const Budget& budget);

    // Drops copies of a facet, which hide nothing more, and frees the memory that only add() needs.
    void finish_adding(const Budget& budget);

    std::size_t size() const { return triangles_.size(); }
    const Region* clip_of(std::size_t i) const { return clips_[triangles_[i].clip]; }
    const DeepPoint& corner(std::uint32_t number) const { return corners_[number]; }
    std::array<std::uint32_t, 3> corner_numbers(std::size_t i) const {
        return triangles_[i].corners;
    }

    Facet operator[](std::size_t i) const {
        const auto [p, q, r] = triangles_[i].corners;
        return {{corners_[p].at, corners_[q].at, corners_[r].at},
                {corners_[p].depth, corners_[q].depth, corners_[r].depth}};
    }

private:
    struct Entry {
        std::array<std::uint32_t, 3> corners;
        std::uint32_t clip;

        auto operator<=>(const Entry&) const = default;  // NOLINT(modernize-use-nullptr)
    };

    std::uint32_t& slot_for(const DeepPoint& corner);
    std::uint32_t number_of(const DeepPoint& corner, const Budget& budget);

    std::vector<Entry> triangles_;
    std::vector<DeepPoint> corners_;
    std::vector<const Region*> clips_;

    // A hash table of the corners' numbers. A std::unordered_map would take five times the memory.
    std::vector<std::uint32_t> slots_;
};

}  // namespace plotd
