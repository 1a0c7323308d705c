// Forgives the ways in which people spell and mistype names.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace plotd {

// In lower case, and with "center", "color" and "optimise" spelt as plotd's own names have them.
std::string usual_spelling(std::string_view name);

// The name that a word is one or two edits away from; empty if there is none.
std::string nearest_name(std::string_view word, const std::vector<std::string_view>& names);

// " (did you mean 'NAME'?)", or nothing.
template <class Names>
std::string suggestion(std::string_view word, const Names& names) {
    const std::string nearest = nearest_name(word, {names.begin(), names.end()});
    return nearest.empty() ? "" : " (did you mean '" + nearest + "'?)";
}

}  // namespace plotd
