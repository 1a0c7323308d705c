// What the outputs of all displays share: they gather strokes, and show them a frame at a time.
#pragma once

#include "plotd/drivers/kit/output/output.hpp"
#include "plotd/drivers/scope/scene.hpp"
#include "plotd/drivers/scope/sweep.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd::scope {

// `Kind` is FileDevice or DisplayDevice.
template <class Kind>
class ScreenDevice : public Kind {
public:
    using Kind::Kind;

    Size default_page() const final { return screen_size; }
    bool has_screen() const final { return true; }

    // A beam has time for few lines.
    InkSupport ink_support(Size page) const final {
        return InkSupport::of<Output>(std::max(page.width, page.height) / 50);
    }
};

// Strokes after the last `frame` are a frame too. A job's page is fitted into its viewport, if it
// has one.
class Screen : public Output {
public:
    explicit Screen(JobContext job) : job_(std::move(job)) {}

    void select_pen(const Pen& pen) final { intensity_ = pen.intensity; }
    void draw(const Strokes& strokes) final;
    void frame(const Frame& frame) final;
    void finish() final;
    bool shows_frames() const final { return true; }
    std::vector<std::string> warnings() const final;

protected:
    virtual void show(Picture picture, const Frame& frame) = 0;

    // After the last frame, also where showing that has failed.
    virtual void close() = 0;

    const JobContext& job() const { return job_; }

    // The page on which the pictures given to show() lie.
    Size page() const { return job_.viewport ? screen_size : job_.page; }
    Layer layer_of(Picture picture) const;

    // What had to be given up to show a frame, for the job's warnings.
    void note_sweep(const Sweep& sweep, const BeamSettings& beam);
    void note_left_out() { ++left_out_; }
    void note_losses(bool is_simplified, bool is_overdriven) {
        simplified_ += is_simplified ? 1 : 0;
        overdriven_ += is_overdriven ? 1 : 0;
    }

private:
    JobContext job_;
    Picture picture_;
    double intensity_ = 1;
    std::uint64_t frames_ = 0;
    std::uint64_t slowed_ = 0;
    std::uint64_t simplified_ = 0;
    std::uint64_t overdriven_ = 0;
    std::uint64_t left_out_ = 0;
    double lowest_refresh_ = 1e9;
};

}  // namespace plotd::scope
