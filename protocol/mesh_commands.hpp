// The drawing commands for meshes, which are defined once and drawn many times.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// A large mesh may come in parts. Seen from outside, a face's corners go round anticlockwise.
struct DefineMesh {
    std::uint32_t number = 1;
    bool appends = false;
    std::vector<double> positions;          // x y z of each point
    std::vector<std::uint32_t> face_sizes;  // a face of 2 is a loose edge
    std::vector<std::uint32_t> indices;     // of the points so far, from 0
};

// The enumerators have the numbers that plotd.proto gives them.
enum class MeshStyle { wireframe, outline, shaded, hatched };

MeshStyle parse_mesh_style(std::string_view text);

// With the present transform and pen.
struct DrawMesh {
    std::uint32_t number = 1;
    MeshStyle style = MeshStyle::wireframe;
    bool culls = false;  // the faces that are turned away
    double crease = 40;  // degrees between two faces, above which an outline has their edge
    Vector3 light{-0.5, 0.7,
                  0.6};  // where it comes from: to the right, upwards and towards the viewer
};

}  // namespace plotd
