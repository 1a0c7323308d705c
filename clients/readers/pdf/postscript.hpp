// Finds the page of a PostScript file, and has Ghostscript make a PDF of it.
#pragma once

#include <filesystem>
#include <string_view>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd::pdf {

// The file that plotd-pdf is to read.
struct InputFile {
    std::string name;
    Rect box = Rect::none();  // in points; if it is not empty, it stands in for the page's own
};

// The PostScript in a file, without any preview. Empty if it is another kind of file.
std::string_view postscript_in(std::string_view bytes);

InputFile convert_postscript(std::string_view program, const std::filesystem::path& folder);

}  // namespace plotd::pdf
