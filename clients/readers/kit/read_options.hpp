// What the user has said about how a file is to be read.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plotd/protocol/budget.hpp"
#include "plotd/protocol/mesh_commands.hpp"

namespace plotd {

// Values that are left unset are chosen so that the whole model is in view.
struct ModelView {
    std::optional<Vector3> eye;
    std::optional<double> azimuth;  // these two, in degrees, place an eye that is not given
    std::optional<double> elevation;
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
    paint,  // painted if the device can paint, or else hatched
    none,
};

struct ReadOptions {
    std::optional<FillMode> fills;
    bool is_for_raster = false;          // all of the job's devices are rasters
    std::vector<std::string> layers;     // of an SVG or DXF file; none for all
    bool takes_pens_by_colour = false;   // even if the file has layers
    bool merges_near_colours = false;    // such as the blacks of RGB and of CMYK
    bool has_white_page = false;         // as a PDF has; an SVG file's page is clear
    bool numbers_pens_by_layer = false;  // to measure them: pen 2 draws the first layer, and so on
    std::uint64_t sheet = 1;             // the page of a file that has several
    std::optional<double> dpi;           // of an SVG file
    std::string font;                    // for its text; see svg::open_typeface
    std::optional<double> z_down;        // in G-code, the pen is down at this height or below
    std::string pen_down;                // in G-code, a rule for the same; empty to work it out
    ModelView view;
    Budget budget = Budget().for_job();

    // For SVG and DXF. HP-GL asks for its fills, so it has a default of its own.
    FillMode fills_or_default() const {
        return fills.value_or(is_for_raster ? FillMode::paint : FillMode::outline);
    }
};

}  // namespace plotd
