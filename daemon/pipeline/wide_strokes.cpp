#include "plotd/daemon/pipeline/wide_strokes.hpp"

namespace plotd {
namespace {

constexpr std::uint64_t steps_a_knot = 40;

// In the nib's units. Beyond this a coordinate has no precision left for the stroke's width.
constexpr double farthest_knot = 1e13;

}  // namespace

WideStrokes::WideStrokes(const Viewport& viewport, const Matrix& nib, const StrokeShape& shape,
                         double tolerance, const Budget& budget)
    : viewport_(viewport),
      nib_(nib),
      from_page_(affine_inverse(nib)),
      shape_(shape),
      tolerance_(tolerance / greatest_stretch(nib)),
      budget_(budget),
      wider_view_{Viewport(viewport.area.grown(2 * greatest_stretch(nib))), Planes::sides},
      flattener_(tolerance, budget.limits().curve_pieces) {}

PagePoint WideStrokes::in_nib_units(const Point& in_clip_space) const {
    const PagePoint on_page = viewport_.image(ClipPoint::of(in_clip_space));
    const Point own = from_page_ * Point{on_page.x, on_page.y};
    const auto bounded = [](double value) {
        return std::isnan(value) ? farthest_knot : std::clamp(value, -farthest_knot, farthest_knot);
    };
    return {bounded(own.x), bounded(own.y)};
}

void WideStrokes::add(const Vertices& vertices, const ClipTransform& transform) {
    auto move = vertices.moves.begin();
    for (std::uint32_t i = 0; i < vertices.size(); ++i) {
        const PagePoint to = in_nib_units(transform.matrix() * vertices[i]);
        if (move != vertices.moves.end() && *move == i) {
            ++move;
            finish_stroke();
            knots_.push_back({to});
        } else {
            draw(to, false);
        }
    }
}

void WideStrokes::add_curve(std::span<const SourcePoint> controls) {
    const Size half = viewport_.half;
    const Size wider = wider_view_.viewport.half;
    const Vector3 narrowing{half.width / wider.width, half.height / wider.height, 1};
    std::array<SourcePoint, 4> in_wider_view;
    std::vector<PagePoint> hull;
    for (std::size_t i = 0; i < controls.size(); ++i) {
        in_wider_view[i] = {controls[i].point, Matrix::scaling(narrowing) * controls[i].to_clip};
        const PagePoint control = in_nib_units(controls[i].to_clip * controls[i].point);
        if (hull.empty() || distance(hull.back(), control) > 1e-5) {
            hull.push_back(control);
        }
    }
    has_drawn_ = true;
    if (hull.size() < 2 || knots_.empty()) {
        return;
    }
    flattener_.clear();
    flattener_.add(std::span(in_wider_view).first(controls.size()), wider_view_);
    const Vertices pieces = flattener_.pieces();
    knots_.back().leaves = {hull[1].x - hull[0].x, hull[1].y - hull[0].y};
    for (std::size_t i = 0; i + 1 < pieces.size(); ++i) {
        const Point end = pieces[i];
        draw(in_nib_units({end.x / narrowing.x, end.y / narrowing.y, end.z, end.w}), true);
    }
    draw(hull.back(), false);
    const PagePoint last_control = hull[hull.size() - 2];
    knots_.back().arrives = {hull.back().x - last_control.x, hull.back().y - last_control.y};
}

void WideStrokes::draw(PagePoint to, bool is_smooth) {
    budget_.spend(steps_a_knot);
    budget_.check_gathered(knots_.size(), "the stroke");
    has_drawn_ = true;
    if (knots_.empty() || distance(knots_.back().at, to) > 1e-5) {
        knots_.push_back({to, is_smooth});
    }
}

void WideStrokes::finish_stroke() {
    if (std::exchange(has_drawn_, false) && !knots_.empty()) {
        add_stroke_outline(knots_, shape_, tolerance_, rings_, budget_);
    }
    knots_.clear();
}

void WideStrokes::take_rings(const std::function<void(const Vertices&)>& receive) {
    constexpr std::array<std::uint32_t, 1> first{0};
    std::vector<double> numbers;
    for (std::size_t i = 0; i < rings_.size(); ++i) {
        numbers.clear();
        for (const PagePoint own : rings_[i]) {
            const Point on_page = nib_ * Point{own.x, own.y};
            const ClipPoint corner = viewport_.unproject({on_page.x, on_page.y});
            numbers.insert(numbers.end(), {corner.x, corner.y});
        }
        receive({2, numbers, first});
    }
    rings_.clear();
}

}  // namespace plotd
