// Makes paths of the images that stand for rules, letters or areas of one colour.
#pragma once

#include "plotd/clients/pdf_page/objects.hpp"

namespace plotd::pdf {

// As a stream, with its keys spelt out. Null if they cannot be read.
Object inline_image(QPDF& file, const Operation& operation);

// Content that fills the pixels which a stencil of at most `most_pixels` paints. Nothing for any
// other image.
std::optional<std::string> trace_stencil(const Object& image, double most_pixels,
                                         const Budget& budget);

// True for an image that is translucent all over, and has no edge in it or round it.
bool is_shadow(const Object& image, const Budget& budget);

// The operands of `sc` for an opaque image whose pixels are all alike. Else nothing.
std::optional<std::string> sole_colour(const Object& image, const Budget& budget);

}  // namespace plotd::pdf
