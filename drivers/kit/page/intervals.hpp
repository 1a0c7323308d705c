// Parts of a segment, as shares of the way along it.
#pragma once

#include <algorithm>
#include <vector>

namespace plotd {

struct Interval {
    double from = 0;
    double to = 1;

    bool is_empty() const { return !(from < to); }
    bool operator==(const Interval&) const = default;

    // The step of Cyrus and Beck. A value changes linearly from `at_start` to `at_end` along the
    // segment. This keeps the part where that value is not negative.
    void keep_positive(double at_start, double at_end) {
        if (at_start < 0 && at_end < 0) {
            to = -1;
        } else if (at_start < 0) {
            from = std::max(from, at_start / (at_start - at_end));
        } else if (at_end < 0) {
            to = std::min(to, at_start / (at_start - at_end));
        }
    }
};

// Sorted, and not overlapping.
using Intervals = std::vector<Interval>;

// Merges `part` with the last interval if they meet. It must not start before that interval.
inline void append(Intervals& parts, Interval part) {
    if (!parts.empty() && part.from <= parts.back().to) {
        parts.back().to = std::max(parts.back().to, part.to);
    } else if (!part.is_empty()) {
        parts.push_back(part);
    }
}

inline void subtract(Intervals& parts, Interval cut) {
    auto first = std::ranges::upper_bound(parts, cut.from, {}, &Interval::to);
    auto end = std::ranges::lower_bound(parts, cut.to, {}, &Interval::from);
    if (cut.is_empty() || first >= end) {
        return;
    }
    const Interval before{first->from, cut.from};
    const Interval after{cut.to, std::prev(end)->to};
    first = parts.erase(first, end);
    for (const Interval rest : {after, before}) {
        if (!rest.is_empty()) {
            first = parts.insert(first, rest);
        }
    }
}

inline bool overlap(const Intervals& parts, const Intervals& others) {
    return std::ranges::any_of(others, [&](Interval other) {
        const auto first = std::ranges::upper_bound(parts, other.from, {}, &Interval::to);
        return first != parts.end() && first->from < other.to;
    });
}

// One pass over both. The result is built behind the parts, which saves an allocation.
inline void intersect(Intervals& parts, const Intervals& others) {
    const std::size_t count = parts.size();
    for (std::size_t i = 0, j = 0; i < count && j < others.size();) {
        const Interval common{std::max(parts[i].from, others[j].from),
                              std::min(parts[i].to, others[j].to)};
        ++(parts[i].to < others[j].to ? i : j);
        if (!common.is_empty()) {
            parts.push_back(common);
        }
    }
    parts.erase(parts.begin(), parts.begin() + static_cast<std::ptrdiff_t>(count));
}

}  // namespace plotd
