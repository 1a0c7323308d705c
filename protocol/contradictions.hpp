// The pairs of options that ask for opposite things, among those of a job and of reading a file.
#pragma once

#include <string_view>
#include <vector>

#include "plotd/protocol/options.hpp"

namespace plotd {

// Each side is KEY for any value, KEY=VALUE, KEY=*ENDING, or KEY>0.
struct Contradiction {
    std::string_view stronger;
    std::string_view weaker;  // it has no effect in a stored job that has both
    std::string_view reason;
};

const std::vector<Contradiction>& contradictions();

// The KEY of a side.
std::string_view key_of(std::string_view side);

// Throws an OptionError that names both options.
void refuse_contradictions(const Options& options);

// Applies `changes` to `options`, and removes each option that a change contradicts.
void overrule(Options& options, const Options& changes);

// Removes the weaker option of each contradiction, so that a stored job keeps its meaning.
void drop_weaker(Options& options);

}  // namespace plotd
