// Makes of a job's picture what one device can take: it hatches fills, hides lines and optimises.
#pragma once

#include "plotd/daemon/ink/hidden_line_remover.hpp"
#include "plotd/daemon/ink/optimiser.hpp"
#include "plotd/drivers/driver.hpp"
#include "plotd/protocol/job_options.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {

// It streams, unless it has to hide or optimise. Then it gathers strokes up to each frame.
class DevicePass final : public PageSink {
public:
    DevicePass(JobOptions options, const Inking& inking, const Limits& limits, PageSink& sink);

    void select_pen(const Pen& pen) override { pen_ = pen; }
    void draw(const Strokes& strokes) override { ink(strokes, false); }
    void fill(const Fill& fill) override;
    void seed(const Seed& seed) override;
    void occlude(std::span<const Facet> facets, const Clip& clip) override;
    void frame(const Frame& frame) override;

    // Passes on what was gathered.
    void release();

    std::vector<std::string> warnings() const;

    // From now on this gets the strokes as they were before they were optimised.
    void show_unoptimised_to(PageSink& sink) { optimiser_->show_input_to(sink); }

private:
    // Takes up a pen only when it has something to draw.
    class PenGate final : public PageSink {
    public:
        explicit PenGate(PageSink& sink) : sink_(sink) {}

        void select_pen(const Pen& pen) override { wanted_ = pen; }
        void draw(const Strokes& strokes) override;
        PageSink& with_pen();

    private:
        PageSink& sink_;
        Pen wanted_;
        std::optional<Pen> taken_;
    };

    void ink(const Strokes& strokes, bool is_shading);
    void hatch(const Fill& fill);
    PageSink& after_hiding() { return optimiser_ ? static_cast<PageSink&>(*optimiser_) : gate_; }
    HiddenLineRemover& remover();

    JobOptions options_;
    Inking inking_;
    Limits limits_;
    PageSink& sink_;
    PenGate gate_;
    std::optional<Optimiser> optimiser_;
    Pen pen_;
    std::optional<HiddenLineRemover> remover_;
    std::uint64_t blank_fills_ = 0;
    std::uint64_t flattened_fills_ = 0;
};

}  // namespace plotd
