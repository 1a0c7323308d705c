#include "plotd/daemon/ink/pass_repeater.hpp"

#include "plotd/daemon/ink/inner_first.hpp"

namespace plotd {

void PassRepeater::select_pen(const Pen& pen) {
    release();
    passes_ = pen.passes;
    sink_.select_pen(pen);
}

void PassRepeater::draw(const Strokes& strokes) {
    if (passes_ == 1 && overcut_ == 0) {
        return sink_.draw(strokes);
    }
    for (std::size_t first = 0; first < strokes.size();) {
        const auto next =
            std::find(strokes.actions.begin() + static_cast<std::ptrdiff_t>(first + 1),
                      strokes.actions.end(), Action::move);
        const std::size_t count = static_cast<std::size_t>(next - strokes.actions.begin()) - first;
        const Strokes part{strokes.points.subspan(first, count),
                           strokes.actions.subspan(first, count)};
        if (part.actions.front() == Action::move) {
            release();
        }
        budget_.check_gathered(stroke_.points().size() + count, "a stroke");
        stroke_.add(part);
        sink_.draw(part);
        first += count;
    }
}

// A closed stroke goes round again without a lift.
void PassRepeater::release() {
    if (stroke_.empty()) {
        return;
    }
    const Polyline line = stroke_[0];
    // Design programs often leave an outline slightly short of its start.
    constexpr double widest_gap_for_a_blade = 0.1;
    const double gap = distance(line.front(), line.back());
    const bool is_closed =
        line.size() > 2 && gap <= (overcut_ > 0 ? widest_gap_for_a_blade : closing_gap);
    const std::size_t first = gap > closing_gap ? 0 : 1;
    for (std::uint32_t pass = 1; pass < passes_; ++pass) {
        if (is_closed) {
            draw_on(line.subspan(first));
        } else {
            stroke_.for_each_batch(budget_, [&](const Strokes& again) { sink_.draw(again); });
        }
    }
    double left = is_closed ? overcut_ : 0;
    if (left > 0 && first == 0) {
        draw_on(line.first(1));
    }
    for (std::size_t i = 1; i < line.size() && left > 0; ++i) {
        const double length = distance(line[i - 1], line[i]);
        draw_on(
            std::array{length <= left ? line[i] : between(line[i - 1], line[i], left / length)});
        left -= length;
    }
    stroke_.clear();
}

void PassRepeater::draw_on(Polyline points) {
    budget_.check();
    const std::vector<Action> draws(points.size(), Action::draw);
    sink_.draw({points, draws});
}

}  // namespace plotd
