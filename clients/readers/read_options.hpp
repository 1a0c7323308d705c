// What the user has said about how a file is to be read.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plotd/protocol/mesh_commands.hpp"

namespace plotd {

// What is unset is chosen so that the whole model shows.
struct ModelView {
    std::optional<Vector3> eye;
    std::optional<Vector3> at;
    std::optional<Vector3> up;
    std::optional<double> fov;  // degrees, from the page's top to its bottom
    bool is_orthographic = false;
    DrawMesh look;
    double turns = 0;  // of an animation
};

struct ReadOptions {
    ModelView view;
};

}  // namespace plotd
