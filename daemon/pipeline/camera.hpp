// The state that takes a client's coordinates to the page: model stack, projection and viewport.
#pragma once

#include <vector>

#include "plotd/daemon/pipeline/transform.hpp"

namespace plotd {

// Each change throws Error if it describes no camera.
class Camera {
public:
    // `extent` is what the page projection shows when no viewport is set. It is the page, or
    // a larger area.
    Camera(Size page, const Rect& extent, std::size_t stack_limit);

    void apply(const SetProjection& command);
    void apply(const SetViewport& command);
    void apply(const Transform& command);
    void apply(PushTransform command);
    void apply(PopTransform command);
    void apply(ResetTransform command);

    bool is_flat() const { return std::holds_alternative<PageProjection>(kind_); }
    const View& view() const { return view_; }
    const Matrix& projection() const { return projection_; }
    const Matrix& model() const { return model_; }
    const ClipTransform& to_clip() const { return to_clip_; }

    // For points that were given under another model transform.
    ClipTransform to_clip(const Matrix& model) const {
        return model == model_ ? to_clip_ : ClipTransform(projection_ * model);
    }

private:
    void update_projection();
    void set_model(const Matrix& model);

    Size page_;
    Rect extent_;
    std::size_t stack_limit_;
    std::optional<Rect> viewport_;
    Projection kind_;
    std::optional<double> aspect_;  // that the projection was made for
    Matrix projection_;
    View view_;
    Matrix model_;
    std::vector<Matrix> stack_;
    ClipTransform to_clip_;
};

}  // namespace plotd
