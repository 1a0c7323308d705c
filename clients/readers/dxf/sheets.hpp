// The sheets of a DXF file: its model, and then its layouts.
#pragma once

#include "plotd/clients/readers/dxf/document.hpp"

namespace plotd::dxf {

struct Sheet {
    std::string name;
    const Block* block = nullptr;
    std::optional<double> unit_mm;   // if its page set-up gives one, in place of the file's
    std::optional<Rect> paper;       // in millimetres, y down
    const Entity* window = nullptr;  // the viewport through which the layout itself is seen
};

// Those that have entities, in the order of their tabs, and at least one.
// Throws Error, as "NAME:LINE: cause".
std::vector<Sheet> sheets_of(Document& document);

}  // namespace plotd::dxf
