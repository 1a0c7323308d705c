// Estimates the ink that solid fills would take, for a job that draws only outlines.
#pragma once

#include "plotd/daemon/pipeline/pipeline.hpp"
#include "plotd/drivers/kit/fill/scan.hpp"

namespace plotd {

struct SolidInk {
    double mm = 0;
    double halts = 0;  // at turns and corners
    double lifts = 0;
};

// Filling in earnest would take far longer than the job itself. So a second pipeline paints the
// drawing's Appearance on a coarse grid, which tells how much of it is seen.
class SolidMeter final : private PictureSink {
public:
    SolidMeter(Size page, const JobOptions& options, const Budget& budget,
               const std::optional<Layout>& layout, double magnification);

    // It gives up on a drawing that passes a limit.
    void run(const DrawingCommand& command);

    // Nothing if it has given up, or if the drawing looks no different from its lines.
    std::optional<SolidInk> ink() const;

private:
    void select_pen(const Pen& pen) override { pen_ = pen; }
    void draw(const Strokes& strokes) override;
    void fill(const Fill& fill) override;
    void seed(const Seed& /*seed*/) override {}
    void occlude(std::span<const Facet> /*facets*/, const Clip& /*clip*/) override {}
    void frame(const Frame& /*frame*/) override {}

    double spacing() const;
    double cover_of(const Fill& fill) const;

    JobOptions options_;
    Budget budget_;
    Size cell_;
    std::optional<Pipeline> pipeline_;
    Pen pen_;
    PagePoint last_;
    ScanConverter scan_{budget_};
    std::vector<float> grid_;  // the length of line in each square millimetre
    SolidInk of_strokes_;
    SolidInk of_edges_;
    double painted_ = 0;  // the sum of all that was put on the grid, whether or not it stays there
    bool has_areas_ = false;
    bool has_looks_ = false;
};

}  // namespace plotd
