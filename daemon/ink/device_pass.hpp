// Adapts a job's picture to one device: it turns fills into strokes, hides lines and optimises.
#pragma once

#include "plotd/daemon/ink/areas_first.hpp"
#include "plotd/daemon/ink/hatcher.hpp"
#include "plotd/daemon/ink/hidden_line_remover.hpp"
#include "plotd/daemon/ink/optimiser.hpp"
#include "plotd/drivers/kit/fill/sinks.hpp"
#include "plotd/protocol/budget.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd {

class Compositor;

// Where the adapted picture goes.
struct InkTarget {
    StrokeSink& strokes;
    FrameSink* frames = nullptr;  // without one, frames are drawn on top of each other
    FillSink* fills = nullptr;    // without one, fills are hatched
    SeedSink* seeds = nullptr;    // without one, seed fills are refused
    double least_line_width = 0;  // mm; hatching counts each line as at least this wide
    Routing routing;
    bool has_blade = false;
};

// The pass streams, unless it has to compose areas, hide lines or optimise. Then it gathers the
// strokes until the end of each frame.
class DevicePass final : public PictureSink {
public:
    DevicePass(JobOptions options, const Budget& budget, const InkTarget& target);
    ~DevicePass() override;

    void select_pen(const Pen& pen) override { pen_ = pen; }
    void draw(const Strokes& strokes) override { ink(strokes, false); }
    void fill(const Fill& fill) override;
    void seed(const Seed& seed) override;
    void occlude(std::span<const Facet> facets, const Clip& clip) override;
    void frame(const Frame& frame) override;

    // Passes on what was gathered.
    void release();

    std::vector<std::string> warnings() const;

    // Only for a job that is optimised.
    void measure_savings_with(SavingsMeter& meter) { optimiser_->measure_with(meter); }

private:
    // Passes on a change of pen only when there is something to draw with that pen.
    class PenGate final : public StrokeSink {
    public:
        explicit PenGate(StrokeSink& sink) : sink_(sink) {}

        void select_pen(const Pen& pen) override { wanted_ = pen; }
        void draw(const Strokes& strokes) override;
        void take_up_pen();

    private:
        StrokeSink& sink_;
        Pen wanted_;
        std::optional<Pen> taken_;
    };

    void ink(const Strokes& strokes, bool is_shading);
    void release_visible();
    void paint_with(const Pen& pen, const Fill& fill);
    void hatch(const Fill& fill);
    void compose(const Fill& fill);
    bool keeps_inside(const FillPaint& paint) const;
    FillStyle style_of(const FillPaint& paint) const;
    Brush brush_for(const FillPaint& paint, FillStyle style) const;
    StrokeSink& after_hiding() {
        return optimiser_ ? static_cast<StrokeSink&>(*optimiser_) : gate_;
    }
    HiddenLineRemover& remover();

    JobOptions options_;
    InkTarget target_;
    Budget budget_;
    PenGate gate_;
    std::optional<Optimiser> optimiser_;
    Pen pen_;
    Hatcher hatcher_;
    std::unique_ptr<HiddenLineRemover> remover_;
    std::unique_ptr<Compositor> compositor_;
    PenTurns turns_;
    std::uint64_t blank_fills_ = 0;
    std::uint64_t flattened_fills_ = 0;
};

}  // namespace plotd
