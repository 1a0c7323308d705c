// How the faces of a mesh stand to the eye and to the light.
#pragma once

#include "plotd/daemon/pipeline/camera.hpp"

namespace plotd {

class Viewpoint {
public:
    // `light` is as in DrawMesh.
    Viewpoint(const Camera& camera, Vector3 light);

    // The eye is taken into the mesh's own space, so a transform that mirrors changes nothing here.
    bool sees_front(Vector3 normal, Vector3 on_face) const {
        return dot(normal, Vector3{eye_.x, eye_.y, eye_.z} - on_face * eye_.w) > 0;
    }

    // From 0 to 1, for the side that `normal` points out of.
    double brightness(Vector3 normal) const;

private:
    Point eye_;  // with w = 0 for a parallel projection
    Matrix normal_transform_;
    Vector3 light_;
};

}  // namespace plotd
