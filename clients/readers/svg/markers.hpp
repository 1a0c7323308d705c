// Where on a path its markers go.
#pragma once

#include "plotd/clients/readers/svg/path.hpp"

namespace plotd::svg {

struct MarkerPlace {
    Position at;
    double degrees;  // halfway between the path's directions before and after
};

// One for each vertex. The pieces of one arc have none between them.
std::vector<MarkerPlace> marker_places(const Path& path);

}  // namespace plotd::svg
