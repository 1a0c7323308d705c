// Has Poppler print the annotations that a viewer shows, and no others.
#pragma once

#include "plotd/clients/pdf_page/objects.hpp"

namespace plotd::pdf {

struct Annotations {
    std::string content;       // paints those that have an appearance, after the page
    std::vector<Object> left;  // for Poppler to give an appearance
    bool are_translucent = false;
    bool are_changed = false;
};

// Adds what `content` needs to `resources`. The coordinates of the annotations in `left` are
// multiplied by `unit`.
Annotations take_annotations(const Object& page, int rotation, double unit,
                             const Object& resources);

}  // namespace plotd::pdf
