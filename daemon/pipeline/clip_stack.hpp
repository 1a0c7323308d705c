// A job's clip regions and its scissor.
#pragma once

#include "plotd/drivers/kit/fill/region.hpp"

namespace plotd {

// Each change throws Error if it cannot be made.
class ClipStack {
public:
    explicit ClipStack(const Budget& budget) : budget_(budget) {}

    void push(Polygon polygon, bool is_mask);
    void apply(const ChangeClip& change);
    void set_scissor(Clip scissor);

    // region() is the intersection of all regions and the scissor. mask() is the intersection of
    // only the masks and the scissor.
    const Clip& region() { return combined()[0]; }
    const Clip& mask() { return combined()[1]; }

private:
    struct Entry {
        Clip region;
        bool is_mask;
        std::size_t vertices;  // with those of the entries below
        bool is_within_previous = false;
    };

    bool is_within_top(const Region& region) const;
    Clip intersection(bool only_masks) const;
    const std::array<Clip, 2>& combined();
    std::size_t vertices() const { return entries_.empty() ? 0 : entries_.back().vertices; }

    Budget budget_;
    std::vector<Entry> entries_;
    Clip scissor_;
    std::optional<std::array<Clip, 2>> combined_;
};

}  // namespace plotd
