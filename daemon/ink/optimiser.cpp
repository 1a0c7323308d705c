#include "plotd/daemon/ink/optimiser.hpp"

#include "plotd/drivers/kit/route/join.hpp"
#include "plotd/drivers/kit/route/retraces.hpp"
#include "plotd/drivers/kit/route/seams.hpp"
#include "plotd/drivers/kit/route/simplify.hpp"

namespace plotd {
namespace {

constexpr std::uint64_t copies_kept = 4;  // of the strokes, as one step follows another
constexpr std::uint64_t steps_to_order_a_path = 400;
constexpr std::uint64_t steps_to_retrace_a_path = 1000;

double cost_of(const Paths& paths, const HopCost& cost) {
    double sum = 0;
    for (std::size_t i = 0; i < paths.size(); ++i) {
        sum += i > 0 ? cost.of(distance(paths[i - 1].back(), paths[i].front())) : 0;
        sum += cost.ink * length_of(paths[i]);
    }
    return sum;
}

void pass_on(const Paths& paths, const Pen& pen, StrokeSink& sink, const Budget& budget) {
    sink.select_pen(pen);
    paths.for_each_batch(budget, [&](const Strokes& strokes) { sink.draw(strokes); });
}

}  // namespace

void Optimiser::draw(const Strokes& strokes) {
    if (strokes.size() == 0) {
        return;
    }
    if (meter_ != nullptr) {
        if (std::exchange(metered_pen_, pen_) != pen_) {
            meter_->input.select_pen(pen_);
        }
        meter_->input.draw(strokes);
    }
    vertices_ += strokes.size();
    budget_.check_gathered(vertices_, "the picture");
    budget_.keep(copies_kept * sizeof(PagePoint) * strokes.size());
    const auto [place, is_new] =
        places_.try_emplace({pen_.number, pen_.colour.rgb, pen_.width, pen_.speed, pen_.intensity,
                             pen_.height, pen_.passes, pen_.stops, pen_.axidraw},
                            by_pen_.size());
    if (is_new) {
        by_pen_.push_back({pen_});
        vertices_ += pen_.label.size() / sizeof(PagePoint);
    }
    PenStrokes& own = by_pen_[place->second];
    (strokes.are_passes ? own.passes : own.lines).add(strokes, budget_);
}

void Optimiser::release(StrokeSink& sink) {
    for (auto& [pen, paths, passes] : by_pen_) {
        if (!passes.empty()) {
            release_passes(passes, pen, sink);
        }
        if (paths.empty() && !passes.empty()) {
            continue;
        }
        if (steps_.joins) {
            paths = chained(paths, 1e-9, budget_);
        }
        paths = optimised(paths, pen);
        if (steps_.has_random_seams) {
            paths = rearranged(std::move(paths), pen, 0);
        }
        if (steps_.takes_shortcuts()) {
            Paths shorter = with_shortcuts(paths, pen);
            if (meter_ != nullptr) {
                pass_on(paths, pen, meter_->without_shortcuts, budget_);
                pass_on(shorter, pen, meter_->with_shortcuts, budget_);
            }
            paths = std::move(shorter);
        }
        at_ = paths.empty() ? at_ : paths.points().back();
        pass_on(paths, pen, sink, budget_);
    }
    by_pen_.clear();
    places_.clear();
    vertices_ = 0;
}

// The passes of a fill are only put in order. Any other step could leave paper between them.
void Optimiser::release_passes(const Paths& passes, const Pen& pen, StrokeSink& sink) {
    const HopCost cost = routing_.pace.hop_cost(pen, 0);
    budget_.spend(steps_to_order_a_path * passes.size());
    const Paths ordered =
        steps_.sorts ? routing_.order(passes, {.start = at_, .cost = cost}, budget_) : Paths();
    const bool gains = steps_.sorts && cost_of(ordered, cost) < cost_of(passes, cost);
    const Paths& best = gains ? ordered : passes;
    at_ = best.points().back();
    pass_on(best, pen, sink, budget_);
}

// Optimising must never add time. Removing an overlap can cut a stroke in two, so if the result
// takes longer than the input, the steps are repeated with the overlaps left in. If that is still
// worse, the input keeps its order and is only simplified.
Paths Optimiser::optimised(const Paths& paths, const Pen& pen) const {
    const double half = steps_.tolerance / 2;
    const HopCost cost = routing_.pace.hop_cost(pen, steps_.joins ? steps_.tolerance : 0);
    const double input_cost = cost_of(paths, routing_.pace.hop_cost(pen, 0));
    const auto simplified = [&](const Paths& all) {
        return steps_.simplifies ? simplify_paths(all, half, budget_) : all.copy(budget_);
    };
    for (bool removes_overlaps = steps_.removes_overlaps;; removes_overlaps = false) {
        Paths better = removes_overlaps
                           ? without_overlaps(paths, half, budget_, routing_.find_overlaps)
                           : paths.copy(budget_);
        if (steps_.joins) {
            better = steps_.sorts ? join_paths(better, half, budget_)
                                  : chained(better, steps_.tolerance, budget_);
        }
        better = simplified(better);
        if (steps_.sorts) {
            budget_.spend(steps_to_order_a_path * better.size());
            better = routing_.order(better, {.start = at_, .cost = cost}, budget_);
            better = steps_.joins ? chained(better, steps_.tolerance, budget_) : std::move(better);
        }
        if (cost_of(better, routing_.pace.hop_cost(pen, 0)) <= input_cost + 1e-9) {
            return better;
        }
        if (!removes_overlaps) {
            return simplified(paths);
        }
    }
}

// `paths` is already optimised, and is the result too if the shortcuts gain nothing.
Paths Optimiser::with_shortcuts(const Paths& paths, const Pen& pen) {
    const double half = steps_.tolerance / 2;
    Paths shorter = paths.copy(budget_);
    if (steps_.retrace > 0) {
        const auto longest = [&](int stops) {
            return std::min(steps_.retrace, routing_.pace.ink_for_a_hop(pen, stops));
        };
        budget_.spend(steps_to_retrace_a_path * shorter.size());
        shorter = joined_by_retracing(shorter, {longest(0), longest(1), longest(2)}, half, budget_);
    }
    if (steps_.bridge > steps_.tolerance && steps_.joins && steps_.sorts) {
        shorter = join_paths(shorter, steps_.bridge / 2, budget_);
    }
    shorter = rearranged(std::move(shorter), pen, steps_.bridge);
    const HopCost cost = routing_.pace.hop_cost(pen, 0);
    return cost_of(shorter, cost) < cost_of(paths, cost) ? std::move(shorter) : paths.copy(budget_);
}

Paths Optimiser::rearranged(Paths paths, const Pen& pen, double bridge) {
    if (steps_.has_random_seams) {
        paths = with_random_seams(paths, random_, budget_);
    }
    const double linked = std::max(bridge, steps_.joins ? steps_.tolerance : 0);
    if (steps_.sorts) {
        const Ordering ordering{.start = at_,
                                .keeps_seams = steps_.has_random_seams,
                                .cost = routing_.pace.hop_cost(pen, linked)};
        budget_.spend(steps_to_order_a_path * paths.size());
        paths = routing_.order(paths, ordering, budget_);
    }
    return linked > 0 ? chained(paths, linked, budget_) : std::move(paths);
}

}  // namespace plotd
