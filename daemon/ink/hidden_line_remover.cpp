#include "plotd/daemon/ink/hidden_line_remover.hpp"

#include "plotd/drivers/kit/route/join.hpp"
#include "plotd/drivers/kit/route/order.hpp"
#include "plotd/drivers/kit/route/simplify.hpp"

namespace plotd {
namespace {

constexpr std::size_t batch_points = 4096;
constexpr double same_line_mm = 1e-5;

}  // namespace

// A curve and the fill that it bounds may be flattened into different pieces, which differ by up to
// the tolerance. `graze_` keeps the fill from hiding such a line.
HiddenLineRemover::HiddenLineRemover(const Budget& budget, const JobOptions& options)
    : budget_(budget),
      obstacles_(budget),
      draws_as_seen_(options.draws_as_seen),
      graze_(draws_as_seen_ ? 1.25 * std::max(options.tolerance, JobOptions{}.tolerance) : 0) {}

void HiddenLineRemover::add(const Pen& pen, const Strokes& strokes, bool is_shading) {
    if (strokes.are_edges && classifies_last_fill_) {
        return add_run(pen, strokes, Kind::edges);
    }
    if (strokes.are_passes) {
        return add_run(pen, strokes, Kind::passes);
    }
    const Kind lines = strokes.depths.empty() ? Kind::lines : Kind::deep_lines;
    add_run(pen, strokes, is_shading ? Kind::shading : lines);
}

void HiddenLineRemover::add(const Pen& pen, const Fill& fill, FillRoles roles) {
    const std::uint32_t covers = obstacles_.covers();
    const bool has_something_beneath = !points_.empty() || draws_as_seen_;
    obstacles_.add(fill, roles.is_solid, roles.is_cover && has_something_beneath);
    classifies_last_fill_ = draws_as_seen_ && obstacles_.covers() != covers;
    if (!classifies_last_fill_) {
        return;
    }
    classifier_.add_cover(fill, roles.gets_strokes ? keep(pen) : nullptr);
    has_inked_cover_ |= roles.gets_strokes && fill.paper_edges == nullptr;
    if (fill.paper_edges != nullptr && has_inked_cover_) {
        fill.paper_edges->for_each_batch(
            budget_, [&](const Strokes& edges) { add_run(pen, edges, Kind::edges); });
    }
}

void HiddenLineRemover::defer(std::function<void()> action, std::size_t vertices) {
    if (runs_.empty()) {
        return action();
    }
    budget_.keep(128 * vertices);
    deferred_.emplace(runs_.size(), std::move(action));
    deferred_vertices_ += vertices;
}

const Pen* HiddenLineRemover::keep(const Pen& pen) {
    if (pens_.empty() || pens_.back() != pen) {
        budget_.keep(sizeof(Pen) + pen.label.size());
        pens_.push_back(pen);
        label_bytes_ += pen.label.size();
    }
    return &pens_.back();
}

void HiddenLineRemover::add_run(const Pen& pen, const Strokes& strokes, Kind kind) {
    const Run run{keep(pen), kind, obstacles_.covers()};
    if (runs_.empty() || deferred_.contains(runs_.size()) || !runs_.back().is_like(run) ||
        runs_.back().covers_before != run.covers_before) {
        runs_.push_back(run);
    }
    budget_.keep(sizeof(Run) + 32 * strokes.size());
    make_room(points_, strokes.size(), budget_);
    make_room(depths_, strokes.size(), budget_);
    points_.insert(points_.end(), strokes.points.begin(), strokes.points.end());
    actions_.insert(actions_.end(), strokes.actions.begin(), strokes.actions.end());
    depths_.insert(depths_.end(), strokes.depths.begin(), strokes.depths.end());
    depths_.resize(points_.size());
    runs_.back().end = points_.size();
}

void HiddenLineRemover::release(StrokeSink& sink) {
    if (runs_.empty()) {
        return;
    }
    obstacles_.build_index();
    std::size_t first = 0;
    for (std::size_t i = 0; i < runs_.size(); ++i) {
        const Run& run = runs_[i];
        sink.select_pen(*run.pen);
        const bool is_alone =
            run.kind == Kind::edges && classifier_.is_alone(run.covers_before - 1);
        while (first < run.end) {
            const std::size_t count = std::min(batch_points, run.end - first);
            const Strokes batch{
                {&points_[first], count}, {&actions_[first], count}, {&depths_[first], count}};
            if (run.kind != Kind::edges) {
                draw_visible(run, batch, sink);
            } else if (!is_alone) {
                classify_edges(run, batch);
            } else if (!classifier_.is_paper(run.covers_before - 1)) {
                sink.draw(batch);
            }
            first += count;
        }
        draw_seen_edges(run, sink);
        if (!shading_.empty() && (i + 1 == runs_.size() || !runs_[i + 1].is_like(run))) {
            draw_shading(sink);
        }
        for (auto [action, end] = deferred_.equal_range(i + 1); action != end; ++action) {
            action->second();
        }
    }
}

void HiddenLineRemover::draw_visible(const Run& run, const Strokes& batch, StrokeSink& sink) {
    const auto keep_visible = [&](const DeepSegment& segment, Intervals& parts) {
        obstacles_.visible_parts(segment, run.kind != Kind::lines && run.kind != Kind::passes,
                                 run.covers_before, parts, graze_);
    };
    splitter_.cut(batch, budget_, keep_visible, [&](Strokes visible) {
        visible.are_passes = run.kind == Kind::passes;
        if (run.kind != Kind::shading) {
            return sink.draw(visible);
        }
        budget_.check_gathered(shading_.points().size() + visible.size(), "the visible shading");
        budget_.keep(16 * visible.size());
        shading_.add(visible, budget_);
    });
}

void HiddenLineRemover::draw_shading(StrokeSink& sink) {
    const Paths lines = simplify_paths(
        join_paths(std::exchange(shading_, {}), same_line_mm, budget_), same_line_mm, budget_);
    in_order(lines, {.improves = false}, budget_)
        .for_each_batch(budget_, [&](const Strokes& strokes) { sink.draw(strokes); });
}

void HiddenLineRemover::classify_edges(const Run& run, const Strokes& batch) {
    for (std::size_t i = 0; i < batch.size(); ++i) {
        const PagePoint to = batch.points[i];
        const PagePoint from = std::exchange(last_corner_, to);
        if (batch.actions[i] == Action::move || from == to) {
            continue;
        }
        for (const auto& [part, pen] : classifier_.classify(run.covers_before - 1, from, to)) {
            if (pen == nullptr) {
                continue;
            }
            SeenEdges& seen = seen_edges_.try_emplace(pen->number, SeenEdges{pen}).first->second;
            const PagePoint start = between(from, to, part.from);
            if (seen.paths.empty() || seen.paths.points().back() != start) {
                seen.paths.move(start);
            }
            seen.paths.draw(part.to == 1 ? to : between(from, to, part.to));
            budget_.check_gathered(seen.paths.points().size(), "the visible edges");
        }
    }
}

// An edge may be drawn with another fill's pen. That pen takes this run's stops, so that the edge
// does not move across a pause.
void HiddenLineRemover::draw_seen_edges(const Run& run, StrokeSink& sink) {
    for (const auto& [number, seen] : seen_edges_) {
        Pen pen = *seen.pen;
        pen.stops = run.pen->stops;
        sink.select_pen(pen);
        seen.paths.for_each_batch(budget_, [&](const Strokes& strokes) { sink.draw(strokes); });
    }
    seen_edges_.clear();
}

}  // namespace plotd
