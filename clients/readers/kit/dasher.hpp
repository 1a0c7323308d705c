// Cuts lines into dashes.
#pragma once

#include <cmath>
#include <numeric>
#include <vector>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

class Dasher {
public:
    // The pattern lists the lengths of dashes and gaps in turn. It has an even number of lengths,
    // whose sum is above 0. A dash of length 0 is a dot.
    explicit Dasher(std::vector<double> lengths)
        : lengths_(std::move(lengths)), period_(std::reduce(lengths_.begin(), lengths_.end())) {}

    double dashes_in(double length) const {
        return length / period_ * static_cast<double>(lengths_.size()) / 2;
    }

    // The next line starts a stroke, this far into the pattern.
    void restart(double offset) {
        offset -= period_ * std::floor(offset / period_);
        for (index_ = 0; index_ + 1 < lengths_.size() && offset > 0 && offset >= lengths_[index_];
             ++index_) {
            offset -= lengths_[index_];
        }
        left_ = std::max(0.0, lengths_[index_] - offset);
        is_down_ = false;
    }

    // Calls add(action, point). The pattern carries on from the last line.
    template <class Add>
    void line(PagePoint from, PagePoint to, Add add) {
        const double length = distance(from, to);
        for (double done = 0; done < length;) {
            const bool is_cut = left_ <= length - done;
            const double end = is_cut ? done + left_ : length;
            if (index_ % 2 == 0) {
                if (!is_down_) {
                    add(Action::move, between(from, to, done / length));
                }
                add(Action::draw, end == length ? to : between(from, to, end / length));
            }
            left_ -= end - done;
            is_down_ = index_ % 2 == 0 || (is_down_ && end == done);
            done = end;
            if (is_cut) {
                index_ = (index_ + 1) % lengths_.size();
                left_ = lengths_[index_];
            }
        }
    }

private:
    std::vector<double> lengths_;
    double period_;
    std::size_t index_ = 0;
    double left_ = lengths_[0];
    bool is_down_ = false;
};

}  // namespace plotd
