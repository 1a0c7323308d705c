// A job's pipeline with its layout. To fit or centre a drawing, or merge its pens, the pipeline
// runs more than once.
#pragma once

#include "plotd/daemon/pipeline/ink_bounds.hpp"
#include "plotd/daemon/pipeline/off_page_meter.hpp"
#include "plotd/daemon/pipeline/solid_meter.hpp"
#include "plotd/protocol/own_page.hpp"

namespace plotd {

// All that decides which strokes a job's commands make. The same setup gives the same strokes.
struct PageSetup {
    Size page;
    Rect area;  // of the page, that every device of the job can reach
    JobOptions options;
    bool measures_loss = false;  // a file's is measured anyway
};

// At its scale, the drawing is too large for the room inside its margin.
class DoesNotFit : public Error {
public:
    using Error::Error;
};

class LayoutPass {
public:
    LayoutPass(const PageSetup& setup, const Budget& budget, PictureSink& sink);
    ~LayoutPass();

    // If the job streams, the command's strokes reach the sink now. If the job is fitted or
    // centred, or has its pens merged, the command is checked and kept for release().
    void run(const DrawingCommand& command);

    // Call this repeatedly after the last command. Each call passes on some of what was kept.
    // Returns false when nothing is left. Throws DoesNotFit.
    bool release();

    void check_ended() const { pipeline_->check_ended(); }
    std::vector<std::string> warnings() const { return pipeline_->warnings(); }
    std::uint64_t vertices() const { return pipeline_->vertices(); }
    std::uint64_t clipped_segments() const { return pipeline_->clipped_segments(); }
    OffPageInk off_page() const { return off_page_ ? off_page_->ink() : OffPageInk{}; }
    std::optional<SolidInk> solid_ink() const { return solid_ ? solid_->ink() : std::nullopt; }
    Colour paper() const { return pipeline_->paper(); }
    const Rect& left_out() const { return pipeline_->left_out(); }

private:
    struct Replay;

    void feed(const DrawingCommand& command);
    void start_pass(double scale, const std::optional<Layout>& layout, PictureSink& sink);
    Layout unplaced() const;
    std::optional<Layout> fixed_layout() const;
    void fit();
    void centre();

    PageSetup setup_;
    Budget budget_;
    PictureSink& sink_;
    Arrangement arrangement_;
    Rect inside_margin_;
    Rect target_;                        // what the devices reach of that
    std::unique_ptr<InkBounds> bounds_;  // null for a job that streams
    std::unique_ptr<Pipeline> pipeline_;
    std::unique_ptr<OffPageMeter> off_page_;
    std::unique_ptr<SolidMeter> solid_;
    std::map<std::uint32_t, Pen> stand_ins_;
    std::string gathered_;  // the commands, encoded
    std::unique_ptr<Replay> replay_;
};

}  // namespace plotd
