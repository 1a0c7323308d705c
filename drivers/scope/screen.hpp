// What the outputs of all displays share: they gather strokes, and show them a frame at a time.
#pragma once

#include "plotd/drivers/kit/output/output.hpp"
#include "plotd/drivers/scope/sweep.hpp"

namespace plotd::scope {

// `Kind` is FileDevice or DisplayDevice.
template <class Kind>
class ScreenDevice : public Kind {
public:
    using Kind::Kind;

    Size default_page() const final { return {200, 200}; }

    // A beam has time for few lines.
    InkSupport ink_support(Size page) const final {
        return InkSupport::of<Output>(std::max(page.width, page.height) / 50);
    }
};

// Strokes after the last `frame` are a frame too.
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

    // For planning a picture. A small picture is planned even if the job is called off, so that a
    // recording ends with the last thing that was drawn.
    Budget budget_for(const Picture& picture) const;

    // Makes the sweep, and notes what it had to give up.
    Sweep sweep_of(Picture picture, const BeamSettings& beam);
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
    double lowest_refresh_ = 1e9;
};

}  // namespace plotd::scope
