// Measures the ink that a drawing shows on its own page, and that falls off the job's page.
#pragma once

#include "plotd/daemon/clip/rect_clipper.hpp"
#include "plotd/daemon/ink/device_pass.hpp"
#include "plotd/daemon/pipeline/pipeline.hpp"

namespace plotd {

struct OffPageInk {
    double mm = 0;  // a fill counts with its hatching
    std::uint64_t dots = 0;
};

// The job's pipeline cuts to the page before it applies clip regions, so it cannot tell lost ink
// from hidden ink. This runs the same commands through a second pipeline, which has no page, and
// then hatches and hides as for a plotter.
class OffPageMeter final : private PictureSink {
public:
    // Null if no such ink can fall off. `placement` takes the drawing to the page.
    static std::unique_ptr<OffPageMeter> make(Size page, JobOptions options, const Budget& budget,
                                              const Matrix& placement, const PenPlan& pens);

    OffPageMeter(Size page, const JobOptions& options, const Budget& budget,
                 const Matrix& placement, const PenPlan& pens);

    // For a command that the job's pipeline has accepted.
    void run(const DrawingCommand& command);

    // Call this after the last command, to count the ink that was held back in case later commands
    // hid it.
    void finish();

    OffPageInk ink() const { return counter_.ink; }

private:
    class Counter final : public StrokeSink {
    public:
        explicit Counter(const Rect& page) : page_(page), clipper_(page) {}

        void select_pen(const Pen& /*pen*/) override {}
        void draw(const Strokes& strokes) override;

        OffPageInk ink;

    private:
        double length_off_page(PagePoint from, PagePoint to);

        Rect page_;
        RectClipper clipper_;
        PagePoint last_;
        bool is_after_move_ = false;
    };

    void select_pen(const Pen& pen) override { pass_.select_pen(pen); }
    void draw(const Strokes& strokes) override;
    void fill(const Fill& fill) override;
    void seed(const Seed& /*seed*/) override {}
    void occlude(std::span<const Facet> facets, const Clip& clip) override {
        pass_.occlude(facets, clip);
    }
    void frame(const Frame& frame) override { pass_.frame(frame); }

    template <class Step>
    void measure(const Step& step);

    Rect page_;
    Counter counter_;
    DevicePass pass_;
    std::optional<Pipeline> pipeline_;
    bool has_left_page_ = false;
};

}  // namespace plotd
