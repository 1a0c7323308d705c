// Where the project's files are. Only one small unit holds the path, so that the compiler's cache
// serves the tests of any clone.
#pragma once

#include <filesystem>

namespace plotd {

std::filesystem::path source_folder();

}  // namespace plotd
