// Cuts areas to clip regions.
#pragma once

#include <map>

#include "plotd/daemon/area/area.hpp"
#include "plotd/drivers/kit/fill/region.hpp"

namespace plotd {

// It remembers the areas of the latest regions, as many fills share one.
class ClipAreas {
public:
    explicit ClipAreas(const Budget& budget) : budget_(budget) {}

    Area within(Area area, const Clip& clip);

private:
    const Area& window_of(const Clip& clip);

    Budget budget_;
    std::map<Clip, Area> known_;
};

}  // namespace plotd
