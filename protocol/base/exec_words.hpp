// Arguments and environments in the form that exec and posix_spawn take.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace plotd {

// The pointers lead into `words`, and the last one is null.
inline std::vector<char*> pointers_to(std::vector<std::string>& words) {
    std::vector<char*> pointers(words.size() + 1);
    std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
    return pointers;
}

}  // namespace plotd
