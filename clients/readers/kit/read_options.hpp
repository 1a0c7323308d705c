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

enum class FillMode {
    outline,
    hatch,
    paint,  // as the device can: painted, or else hatched
    none,
};

struct ReadOptions {
    std::optional<Size> page;  // in place of the file's
    std::optional<FillMode> fills;
    bool is_for_raster = false;         // every device is one
    bool occludes = false;              // the job has that option
    std::vector<std::string> layers;    // of an SVG file; none for all
    bool takes_pens_by_colour = false;  // even where it has layers
    std::uint64_t sheet = 1;            // of an HP-GL file
    std::optional<double> z_down;       // in G-code, the pen is down at this height or below
    ModelView view;
};

}  // namespace plotd
