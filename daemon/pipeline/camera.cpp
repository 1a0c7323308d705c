#include "plotd/daemon/pipeline/camera.hpp"

#include <fmt/format.h>

#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

// The matrix is multiplied through by the area, so that the edges of `seen` land exactly on ±w,
// with no rounded quotient. A greater z is nearer.
Matrix page_projection(const Rect& seen) {
    const double width = seen.width();
    const double height = seen.height();
    return {{{
        {2 * height, 0, 0, -(seen.left + seen.right) * height},
        {0, -2 * width, 0, (seen.top + seen.bottom) * width},
        {0, 0, -2 * std::min(width, height), 0},
        {0, 0, 0, width * height},
    }}};
}

}  // namespace

Camera::Camera(Size page, const Rect& extent, std::size_t stack_limit)
    : page_(page),
      extent_(extent),
      stack_limit_(stack_limit),
      view_{Viewport(extent), Planes::sides} {
    update_projection();
}

void Camera::apply(const SetProjection& command) {
    if (command.aspect && !(*command.aspect >= 1e-6 && *command.aspect <= 1e6)) {
        throw Error(fmt::format("a view's aspect is from 1e-6 to 1e6, not {}", *command.aspect));
    }
    kind_ = command.projection;
    aspect_ = is_flat() ? std::nullopt : command.aspect;
    view_.planes = command.clip_depth && !is_flat() ? Planes::all : Planes::sides;
    update_projection();
}

void Camera::apply(const SetViewport& command) {
    const Rect area = command.area.value_or(Rect::of(page_));
    if (!area.has_area()) {
        throw Error("a viewport needs a width and a height above 0");
    }
    constexpr double farthest = 10 * max_page_mm;
    if (!Rect{-farthest, -farthest, farthest, farthest}.contains(area)) {
        throw Error(fmt::format("the viewport passes the limit of {} mm from the page", farthest));
    }
    viewport_ = command.area;
    update_projection();
}

void Camera::apply(const Transform& command) {
    set_model(model_ * command.matrix);
}

void Camera::apply(PushTransform /*command*/) {
    if (stack_.size() >= stack_limit_) {
        throw Error(fmt::format("push passes the limit transform-stack = {}", stack_limit_));
    }
    stack_.push_back(model_);
}

void Camera::apply(PopTransform /*command*/) {
    if (stack_.empty()) {
        throw Error("pop has no push before it");
    }
    set_model(stack_.back());
    stack_.pop_back();
}

void Camera::apply(ResetTransform /*command*/) {
    set_model({});
}

void Camera::update_projection() {
    const Rect seen = !viewport_ && is_flat() ? extent_ : Rect::of(page_);
    view_.viewport = Viewport(viewport_.value_or(seen));
    const double shape = view_.viewport.half.width / view_.viewport.half.height;
    projection_ = std::visit(Overloaded{
                                 [&](PageProjection) { return page_projection(seen); },
                                 [&](const Perspective& p) {
                                     return Matrix::perspective(p.fovy, aspect_.value_or(shape),
                                                                p.near, p.far);
                                 },
                                 [](const Matrix& matrix) { return matrix; },
                             },
                             kind_);
    if (aspect_) {
        projection_ =
            Matrix::scaling({std::min(*aspect_ / shape, 1.0), std::min(shape / *aspect_, 1.0), 1}) *
            projection_;
    }
    set_model(model_);
}

void Camera::set_model(const Matrix& model) {
    to_clip_ = ClipTransform(projection_ * model);
    model_ = model;
}

}  // namespace plotd
