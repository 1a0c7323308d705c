// What a plotter says about its model and its paper, kept so that it is still known when it is off.
#pragma once

#include "plotd/drivers/hpgl/settings.hpp"

namespace plotd::hpgl {

// From its answers to OI and ESC.B.
Options model_facts(const std::string& identity, long buffer);

// From its answer to OH, or to OW.
void add_hard_clip(Options& facts, const Settings& configured, std::span<const long> clip);

// Both give the settings back unchanged if there are no facts, and throw Error if the facts
// contradict them. The first leaves the paper as it is configured.
Settings with_model(Settings configured, const Options& facts);
Settings with_facts(const Settings& configured, const Options& facts);

}  // namespace plotd::hpgl
