// Arguments and environments in the form that exec and posix_spawn take.
#pragma once

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

namespace plotd {

// The pointers lead into `words`, and the last one is null.
inline std::vector<char*> pointers_to(std::vector<std::string>& words) {
    std::vector<char*> pointers(words.size() + 1);
    std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
    return pointers;
}

// The one beside this program is of the same version; else the PATH decides.
inline std::string program_beside_this(const std::string& name) {
    std::error_code ignored;
    const std::filesystem::path beside =
        std::filesystem::read_symlink("/proc/self/exe", ignored).replace_filename(name);
    return beside.is_absolute() && ::access(beside.c_str(), X_OK) == 0 ? beside.string() : name;
}

}  // namespace plotd
