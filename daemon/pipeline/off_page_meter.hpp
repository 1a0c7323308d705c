// Measures the ink that a drawing shows on its own page, and that falls off the job's page.
#pragma once

#include "plotd/daemon/clip/rect_clipper.hpp"
#include "plotd/daemon/pipeline/pipeline.hpp"

namespace plotd {

struct OffPageInk {
    double mm = 0;  // a fill counts with its outline
    std::uint64_t dots = 0;
};

// The job's pipeline cuts to the page before it applies clip regions, so it cannot tell lost ink
// from hidden ink. This runs the same commands through a second pipeline, which has no page.
class OffPageMeter final : private PictureSink {
public:
    // Null if no such ink can fall off. `placement` takes the drawing to the page.
    static std::unique_ptr<OffPageMeter> make(Size page, JobOptions options, const Budget& budget,
                                              const Matrix& placement, const PenPlan& pens);

    OffPageMeter(Size page, const JobOptions& options, const Budget& budget,
                 const Matrix& placement, const PenPlan& pens);

    // For a command that the job's pipeline has accepted.
    void run(const DrawingCommand& command);

    OffPageInk ink() const { return ink_; }

private:
    void select_pen(const Pen& /*pen*/) override {}
    void draw(const Strokes& strokes) override;
    void fill(const Fill& fill) override;
    void seed(const Seed& /*seed*/) override {}
    void occlude(std::span<const Facet> /*facets*/, const Clip& /*clip*/) override {}
    void frame(const Frame& /*frame*/) override {}

    double length_off_page(PagePoint from, PagePoint to);

    Rect page_;
    RectClipper clipper_;
    std::optional<Pipeline> pipeline_;
    PagePoint last_;
    bool is_after_move_ = false;
    OffPageInk ink_;
};

}  // namespace plotd
