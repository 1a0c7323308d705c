// Gathers single moves and draws into one Vertices command.
#pragma once

#include <utility>
#include <vector>

#include "plotd/protocol/geometry/vertices.hpp"

namespace plotd {

class VertexBatch {
public:
    // Large enough to hide the cost of a message, small enough to stay in the cache.
    static constexpr std::size_t full_size = 4096;

    // The batch keeps the fewest dimensions that hold all of its points.
    void add(Action action, const Point& point) {
        const std::size_t needed = point.w != 1 ? 4 : (point.z != 0 ? 3 : 2);
        if (needed > dimensions_) {
            widen(needed);
        }
        if (action == Action::move) {
            moves_.push_back(size_);
        }
        append(point);
        ++size_;
    }

    bool empty() const { return size_ == 0; }
    bool full() const { return size_ >= full_size; }
    Vertices view() const { return {dimensions_, coordinates_, moves_}; }

    void clear() {
        coordinates_.clear();
        moves_.clear();
        dimensions_ = 2;
        size_ = 0;
    }

private:
    void append(const Point& point) {
        coordinates_.push_back(point.x);
        coordinates_.push_back(point.y);
        if (dimensions_ > 2) {
            coordinates_.push_back(point.z);
        }
        if (dimensions_ > 3) {
            coordinates_.push_back(point.w);
        }
    }

    void widen(std::size_t dimensions) {
        const std::vector<double> narrow = std::exchange(coordinates_, {});
        const Vertices old{std::exchange(dimensions_, dimensions), narrow, {}};
        for (std::size_t i = 0; i < old.size(); ++i) {
            append(old[i]);
        }
    }

    std::size_t dimensions_ = 2;
    std::uint32_t size_ = 0;
    std::vector<double> coordinates_;
    std::vector<std::uint32_t> moves_;
};

}  // namespace plotd
