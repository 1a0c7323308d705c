// The pieces of SVG text that the recorder is made of.
#pragma once

#include <string>
#include <string_view>

#include "plotd/drivers/kit/output/output.hpp"

namespace plotd::svg_recorder {

// Safe as an element's text or in a quoted attribute. What XML cannot hold becomes U+FFFD.
std::string escape(std::string_view text);

// Everything before the first layer.
std::string document_start(const JobContext& job);

// ` stroke="…" stroke-width="…"`
std::string stroke_attributes(const Pen& pen);

std::string layer_start(std::string_view id, const Pen& pen);

// Appends `prefix`, then "X Y".
void append_points(std::string& text, char prefix, std::span<const PagePoint> points);

inline void append_point(std::string& text, char prefix, PagePoint point) {
    append_points(text, prefix, {&point, 1});
}

}  // namespace plotd::svg_recorder
