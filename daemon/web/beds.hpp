// A plotter's bed, as a browser draws it.
#pragma once

#include "plotd/daemon/jobs/job_registry.hpp"

namespace plotd::web {

// Places on the bed count in the millimetres of a job's `offset`. A matrix has the six numbers of
// SVG's, and a rectangle is its least x and y and then its greatest.
struct BedScene {
    std::vector<double> page_to_bed;
    std::vector<double> axes_to_bed;  // empty for a device that writes files
    std::vector<double> outline;
    std::vector<double> reach;
    std::vector<double> origin;
    std::vector<double> drawn;  // on the page: the part that is not cut
    bool is_known = true;       // if not, the size is a guess
    bool has_one_pen = true;
    bool has_heights = false;
    bool has_blade = false;

    static void fields(auto& self, auto&& visit) {
        visit("page_to_bed", self.page_to_bed);
        visit("axes_to_bed", self.axes_to_bed);
        visit("outline", self.outline);
        visit("reach", self.reach);
        visit("origin", self.origin);
        visit("drawn", self.drawn);
        visit("known", self.is_known);
        visit("one_pen", self.has_one_pen);
        visit("heights", self.has_heights);
        visit("blade", self.has_blade);
    }
};

// Nothing unless the device is a plotter. `mapping` is for a plot that has begun.
std::optional<BedScene> scene_of(const AnyDevice& device, Size page,
                                 const std::optional<PageMapping>& mapping = std::nullopt);

}  // namespace plotd::web
