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

// The option that a side is about.
std::string_view key_of(std::string_view side);

// Throws an OptionError that names both options.
void refuse_contradictions(const Options& options);

// Lays `changes` over `options`. An earlier option gives way to a change that contradicts it.
void overrule(Options& options, const Options& changes);

// For the options of a stored job, so that they mean what they did.
void drop_weaker(Options& options);

}  // namespace plotd
