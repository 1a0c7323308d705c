// What went amiss on the way from a PDF to SVG, and left no mark in that.
#pragma once

#include "plotd/clients/readers/kit/omissions.hpp"
#include "plotd/clients/readers/pdf/converter.hpp"
#include "plotd/clients/readers/pdf/page_facts.hpp"

namespace plotd::pdf {

// `run` is that of pdftocairo. Each warning starts with `place`. Throws Error if cairo gave up.
WarningList warnings_of(const PageFacts& facts, const ChildOutcome& run, const std::string& place);

}  // namespace plotd::pdf
