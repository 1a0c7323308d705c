// Reads a PDF's objects as a viewer does: what is missing, or of the wrong type, is no error.
#pragma once

#include <qpdf/QPDF.hh>
#include <qpdf/QPDFObjectHandle.hh>

#include "plotd/clients/pdf_page/content.hpp"
#include "plotd/protocol/budget.hpp"

namespace plotd::pdf {

using Object = QPDFObjectHandle;

// Of a dictionary or a stream; else null.
Object entry(Object holder, const std::string& key);

// The items of an array; nothing for null; else the object alone.
std::vector<Object> items_of(Object object);

double number_or(Object object, double otherwise);
std::vector<double> numbers_of(const Object& array);

// Empty if it is no rectangle.
Rect rectangle_of(const Object& array);
Object to_array(const Rect& rectangle);

// The identity if it is no matrix.
Affine matrix_of(const Object& array);

// As much as can be decoded. Nothing if qpdf lacks one of its filters.
std::optional<std::string> decode(Object stream, const Budget& budget);

// Of a page, a form or the like. Throws Error if it cannot be decoded.
std::string decode_content(const Object& stream, const Budget& budget);

// The dictionary of that name in `holder`, which is made if there is none.
Object dictionary_in(Object holder, const std::string& key);

Object new_form(QPDF& file, const std::string& content, const Rect& box, const Object& resources);

}  // namespace plotd::pdf
