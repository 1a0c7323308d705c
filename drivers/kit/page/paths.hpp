// Polylines on the page, gathered in one array.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "plotd/drivers/kit/page/bulk.hpp"
#include "plotd/drivers/kit/page/strokes.hpp"

namespace plotd {

using Polyline = std::span<const PagePoint>;

inline double length_of(Polyline line) {
    double length = 0;
    for (std::size_t i = 1; i < line.size(); ++i) {
        length += distance(line[i - 1], line[i]);
    }
    return length;
}

inline bool is_loop(Polyline line) {
    return line.size() > 2 && line.front() == line.back();
}

// A complete path has at least two points. A dot has the same point twice.
class Paths {
public:
    std::size_t size() const { return starts_.size(); }
    bool empty() const { return starts_.empty(); }
    Polyline points() const { return points_; }

    Polyline operator[](std::size_t path) const {
        const std::size_t end = path + 1 < size() ? starts_[path + 1] : points_.size();
        return {points_.data() + starts_[path], end - starts_[path]};
    }

    void clear() {
        points_.clear();
        starts_.clear();
    }

    // Reserves room for so many more points and paths. A loop that adds millions calls this, so
    // that it can be interrupted while the arrays are moved.
    void make_room_for(std::size_t points, std::size_t paths, const Budget& budget) {
        make_room(points_, points, budget);
        make_room(starts_, paths, budget);
    }

    Paths copy(const Budget& budget) const {
        Paths all;
        all.make_room_for(points_.size(), size(), budget);
        all.starts_ = starts_;
        in_bulk_steps<PagePoint>(points_.size(), budget, [&](std::size_t first, std::size_t end) {
            all.points_.insert(all.points_.end(), points_.data() + first, points_.data() + end);
        });
        return all;
    }

    void move(PagePoint to) {
        starts_.push_back(static_cast<std::uint32_t>(points_.size()));
        points_.push_back(to);
    }
    void draw(PagePoint to) { points_.push_back(to); }

    void add(Action action, PagePoint to) {
        if (action == Action::move) {
            move(to);
        } else {
            draw(to);
        }
    }

    void add(const Strokes& strokes) {
        for (std::size_t i = 0; i < strokes.size(); ++i) {
            add(strokes.actions[i], strokes.points[i]);
        }
    }

    // The same, but growing can be interrupted.
    void add(const Strokes& strokes, const Budget& budget) {
        make_room_for(strokes.size(), strokes.size() / 2, budget);
        add(strokes);
    }

    void add(const Paths& more) {
        for (const std::uint32_t start : more.starts_) {
            starts_.push_back(static_cast<std::uint32_t>(points_.size() + start));
        }
        points_.insert(points_.end(), more.points_.begin(), more.points_.end());
    }

    void add(Polyline line, bool is_reversed = false) {
        move(is_reversed ? line.back() : line.front());
        extend(line, is_reversed);
    }

    // Continues the last path along `line`. If the two do not meet, a straight link joins them.
    void extend(Polyline line, bool is_reversed) {
        const auto skip = (is_reversed ? line.back() : line.front()) == points_.back() ? 1 : 0;
        if (is_reversed) {
            points_.insert(points_.end(), line.rbegin() + skip, line.rend());
        } else {
            points_.insert(points_.end(), line.begin() + skip, line.end());
        }
    }

    // Adds `line` as the rest of the last path if `continues`, and otherwise as a new path.
    void add_or_extend(Polyline line, bool continues) {
        if (!continues) {
            move(line.front());
        }
        extend(line, false);
    }

    // Calls receive(Strokes) for a few thousand points at a time, and checks the budget before each
    // call. A very long path is spread over several batches.
    template <class Receive>
    void for_each_batch(const Budget& budget, Receive receive) const {
        constexpr std::size_t batch = 4096;
        std::vector<Action> actions;
        const PagePoint* first = points_.data();
        const auto pass_on = [&] {
            budget.check();
            receive(Strokes{{first, actions.size()}, actions});
            first += actions.size();
            actions.clear();
        };
        for (std::size_t i = 0; i < size(); ++i) {
            actions.push_back(Action::move);
            std::size_t draws = (*this)[i].size() - 1;
            for (; draws > batch; draws -= batch) {
                actions.insert(actions.end(), batch, Action::draw);
                pass_on();
            }
            actions.insert(actions.end(), draws, Action::draw);
            if (actions.size() >= batch || i + 1 == size()) {
                pass_on();
            }
        }
    }

private:
    std::vector<PagePoint> points_;
    std::vector<std::uint32_t> starts_;
};

}  // namespace plotd
