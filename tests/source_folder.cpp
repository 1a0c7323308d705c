#include "source_folder.hpp"

std::filesystem::path plotd::source_folder() {
    return PLOTD_SOURCE;
}
