// Looks at a drawing before it is laid out: where its ink lies, and how much each pen draws.
#pragma once

#include "plotd/daemon/ink/device_pass.hpp"
#include "plotd/daemon/pipeline/pen_merging.hpp"

namespace plotd {

// Ink that a later fill hides does not count for the bounds.
class InkBounds final : public PictureSink {
public:
    InkBounds(const JobOptions& options, const Budget& budget);

    void select_pen(const Pen& pen) override;
    void draw(const Strokes& strokes) override;
    void fill(const Fill& fill) override;
    void frame(const Frame& frame) override;

    // These add no ink of their own.
    void seed(const Seed& /*seed*/) override {}
    void occlude(std::span<const Facet> /*facets*/, const Clip& /*clip*/) override {}

    // The bounds of what has come since the last call.
    Rect take();

    // Their ink is weighed only for a job that merges pens.
    const std::vector<PenUse>& pens() const { return pens_; }
    bool has_inked_fill() const { return has_inked_fill_; }

private:
    struct Seen final : StrokeSink {
        void select_pen(const Pen& /*pen*/) override {}
        void draw(const Strokes& strokes) override {
            bounds = bounds.united(bounds_of(strokes.points));
        }

        Rect bounds = Rect::none();
    };

    void trace_filled_area(const Fill& fill);

    Budget budget_;
    bool weighs_pens_;
    bool has_inked_fill_ = false;
    std::vector<PenUse> pens_;
    std::map<std::uint32_t, std::size_t> places_;  // of each pen's number among those
    std::size_t place_ = 0;
    Seen seen_;
    std::optional<DevicePass> hider_;
    Rect filled_ = Rect::none();  // the bounds of the fills that have ink
};

}  // namespace plotd
