// What plotd knows of an HP-GL model. It is data: see profiles/, and docs/devices.md for the keys.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plotd/drivers/kit/motion/placement.hpp"

namespace plotd::hpgl {

struct Paper {
    std::string name;
    Size size;                          // as it lies on the bed
    MachinePoint limits;                // the hard-clip maxima, in plotter units
    BedPoint origin;                    // where the minima lie on the sheet
    std::optional<std::size_t> select;  // the argument of PS
    MachinePoint least;                 // the hard-clip minima

    MachinePoint extent() const { return {limits.x - least.x, limits.y - least.y}; }
};

struct Profile {
    std::string name;
    std::string description;
    std::string identity;  // its answer to OI
    double unit = 0.025;   // mm
    std::uint32_t pens = 1;
    std::optional<double> top_speed;  // mm/s
    std::size_t buffer = 60;          // bytes; the default is the smallest that any model has
    double acceleration = 9810;       // mm/s²
    std::optional<double> governed_acceleration;  // once VS has been given
    double pen_delay = 0.05;                      // seconds, up or down
    double pen_change = 3;
    bool feeds_paper = false;
    bool answers = true;
    bool knows_oh = true;       // the query for the hard-clip limits
    std::vector<Paper> papers;  // smallest first; none where the medium can have any size
};

// `model` is NAME.toml in `user_folder`, a built-in profile, or the path of a .toml file.
Profile load_profile(std::string_view model, const std::filesystem::path& user_folder);

std::vector<Profile> load_profiles_in(const std::filesystem::path& user_folder);

// The first of `own`, or else the built-in profile, of the model that gives this answer to OI.
std::optional<Profile> identify(std::string_view identity, std::vector<Profile> own);

}  // namespace plotd::hpgl
