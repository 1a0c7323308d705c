#include "plotd/daemon/ink/optimiser.hpp"

#include <fmt/format.h>

#include "plotd/drivers/kit/route/join.hpp"
#include "plotd/drivers/kit/route/order.hpp"
#include "plotd/drivers/kit/route/overlaps.hpp"
#include "plotd/drivers/kit/route/simplify.hpp"

namespace plotd {
namespace {

double travel_of(const Paths& paths) {
    double travel = 0;
    for (std::size_t i = 1; i < paths.size(); ++i) {
        travel += distance(paths[i - 1].back(), paths[i].front());
    }
    return travel;
}

// Links each path to the one before, where the gap is no wider than `tolerance`.
Paths chained(const Paths& paths, double tolerance) {
    Paths result;
    for (std::size_t i = 0; i < paths.size(); ++i) {
        i > 0 && distance(paths[i - 1].back(), paths[i].front()) <= tolerance
            ? result.extend(paths[i], false)
            : result.add(paths[i]);
    }
    return result;
}

}  // namespace

void Optimiser::draw(const Strokes& strokes) {
    if (strokes.size() == 0) {
        return;
    }
    if (witness_ != nullptr) {
        if (std::exchange(witnessed_pen_, pen_) != pen_) {
            witness_->select_pen(pen_);
        }
        witness_->draw(strokes);
    }
    if ((vertices_ += strokes.size()) > vertex_limit_) {
        throw Error(
            fmt::format("the picture passes the limit gathered-vertices = {}", vertex_limit_));
    }
    const auto [place, is_new] = places_.try_emplace(
        {pen_.number, pen_.colour.rgb, pen_.width, pen_.speed, pen_.intensity}, by_pen_.size());
    if (is_new) {
        by_pen_.emplace_back(pen_, Paths());
    }
    by_pen_[place->second].second.add(strokes);
}

void Optimiser::release(StrokeSink& sink) {
    for (auto& [pen, paths] : by_pen_) {
        paths = optimised(steps_.joins ? chained(paths, 1e-9) : paths);
        at_ = paths.empty() ? at_ : paths.points().back();
        sink.select_pen(pen);
        paths.for_each_batch([&](const Strokes& strokes) { sink.draw(strokes); });
    }
    by_pen_.clear();
    places_.clear();
    vertices_ = 0;
}

// Taking out an overlap can cut a stroke in two, and so add travel. Where nothing makes up for
// that, the overlaps stay; and where the order was better as it came, so does that.
Paths Optimiser::optimised(const Paths& paths) const {
    const double half = steps_.tolerance / 2;
    const auto simplified = [&](const Paths& all) {
        return steps_.simplifies ? simplify_paths(all, half) : all;
    };
    for (bool removes_overlaps = steps_.removes_overlaps;; removes_overlaps = false) {
        Paths better = removes_overlaps ? without_overlaps(paths, half) : paths;
        if (steps_.joins) {
            better = steps_.sorts ? join_paths(better, half) : chained(better, steps_.tolerance);
        }
        better = simplified(better);
        if (steps_.sorts) {
            better = in_order(better, {.start = at_});
            better = steps_.joins ? chained(better, steps_.tolerance) : std::move(better);
        }
        if (travel_of(better) <= travel_of(paths) + 1e-9) {
            return better;
        }
        if (!removes_overlaps) {
            return simplified(paths);
        }
    }
}

}  // namespace plotd
