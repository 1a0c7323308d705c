// The polylines of HP-GL/2's PE.
#pragma once

#include "plotd/clients/readers/hpgl/scanner.hpp"

namespace plotd::hpgl_reader {

struct EncodedMove {
    double x;
    double y;
    bool is_absolute;
    bool is_pen_up;
};

// Throws Error for a number that is too long or has no end.
void decode_polyline(std::string_view text, const std::function<void(double pen)>& select_pen,
                     const std::function<void(const EncodedMove&)>& move);

}  // namespace plotd::hpgl_reader
