// The file that a conversion writes.
#pragma once

#include <array>
#include <filesystem>
#include <string>

namespace plotd::cli {

struct OutputFormat {
    std::string_view ending;
    std::string_view driver;
};

inline constexpr auto output_formats = std::to_array<OutputFormat>({
    {".svg", "svg"},
    {".hpgl", "hpgl"},
    {".hpg", "hpgl"},
    {".plt", "hpgl"},
    {".gcode", "gcode"},
    {".nc", "gcode"},
    {".ngc", "gcode"},
    {".plot", "plot"},
    {".png", "raster"},
    {".wav", "scope"},
});

// The driver that writes files with this ending. Throws UsageError if none does.
std::string driver_for(const std::filesystem::path& file);

// `destination` is replaced whole or not at all.
void move_into_place(const std::filesystem::path& made, const std::filesystem::path& destination);

}  // namespace plotd::cli
