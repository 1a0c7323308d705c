#include "plotd/daemon/jobs/fan_out.hpp"

#include <fmt/core.h>

#include "plotd/daemon/clip/rect_clipper.hpp"
#include "plotd/daemon/ink/device_pass.hpp"
#include "plotd/daemon/ink/meter.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {

std::string cut_warning(double millimetres, std::uint64_t segments) {
    return fmt::format("{:.1f} mm of {} lie beyond its reach and were cut", millimetres,
                       counted(segments, "segment"));
}

// One device's share of the job. As a sink, it takes what its own device pass makes.
class FanOut::Branch final : public StrokeSink, public FillSink, public SeedSink, public FrameSink {
public:
    Branch(const FanOut& owner, const Device& device, OpenOutput open_output)
        : device_pass(owner.options_, owner.limits_, target_for(device.ink_support(owner.page_))),
          open_output_(std::move(open_output)) {
        if (const Rect reach = device.reach_on(owner.page_); reach != Rect::of(owner.page_)) {
            reach_.emplace(reach);
        }
        if (owner.options_.optimising) {
            constexpr MotionModel usual_plotter{.drawing = {50, 500},
                                                .travel = {100, 500},
                                                .junction_deviation = 0.02,
                                                .look_ahead = 16,
                                                .pen_delay = 0.15};
            const MotionModel motion = device.motion(owner.page_).value_or(usual_plotter);
            device_pass.show_unoptimised_to(before_.emplace(motion));
            after_.emplace(motion);
        }
    }

    void select_pen(const Pen& pen) override {
        next_pen_ = pen;
        if (after_) {
            after_->select_pen(pen);
        }
    }

    void draw(const Strokes& strokes) override {
        tally.add(strokes);
        if (after_) {
            after_->draw(strokes);
        }
        const Strokes reached = reach_ ? reach_->clip(strokes) : strokes;
        if (reach_) {
            reached_.add(reached);
        }
        if (reached.size() != 0) {
            with_pen().draw(reached);
        }
    }

    void fill(const Fill& fill) override {
        ++tally.fills;
        dynamic_cast<FillSink&>(with_pen()).fill(fill);
    }

    void seed(const Seed& seed) override {
        ++tally.fills;
        dynamic_cast<SeedSink&>(opened()).seed(seed);
    }

    void frame(const Frame& frame) override {
        ++frames_;
        opened().frame(frame);
    }

    void release() {
        device_pass.release();
        if (after_) {
            before_->finish();
            after_->finish();
        }
    }

    Output& opened() {
        if (!output) {
            output = open_output_();
        }
        return *output;
    }

    Outcome outcome() const {
        if (!output) {
            return {};
        }
        Outcome outcome{0, output->seconds(), output->warnings()};
        if (after_) {
            outcome.seconds = outcome.seconds.value_or(after_->seconds());
            outcome.unoptimised = {before_->tally().strokes, before_->tally().travel_mm,
                                   before_->seconds()};
        }
        std::ranges::copy(device_pass.warnings(), std::back_inserter(outcome.warnings));
        if (reach_ && reach_->clipped_segments() != 0) {
            outcome.cut_mm = std::max(0.0, tally.drawn_mm - reached_.drawn_mm);
            outcome.warnings.push_back(cut_warning(outcome.cut_mm, reach_->clipped_segments()));
        }
        if (frames_ > 1 && !output->shows_frames()) {
            outcome.warnings.push_back(
                fmt::format("its {} frames are drawn on top of each other", frames_));
        }
        return outcome;
    }

    DevicePass device_pass;
    std::unique_ptr<Output> output;
    Tally tally;

private:
    InkTarget target_for(const InkSupport& support) {
        return {*this, this, support.takes_fills ? this : nullptr,
                support.takes_seeds ? this : nullptr, support.least_line_width};
    }

    Output& with_pen() {
        if (next_pen_) {
            opened().select_pen(*std::exchange(next_pen_, std::nullopt));
        }
        return opened();
    }

    OpenOutput open_output_;
    std::optional<RectClipper> reach_;  // unset where the whole page is in reach
    Tally reached_;
    std::optional<Meter> before_;  // and after optimising
    std::optional<Meter> after_;
    std::optional<Pen> next_pen_;
    std::uint64_t frames_ = 0;
};

FanOut::FanOut(Size page, JobOptions options, const Limits& limits)
    : page_(page), options_(std::move(options)), limits_(limits) {}

FanOut::~FanOut() = default;

void FanOut::add(const Device& device, OpenOutput open_output) {
    branches_.push_back(std::make_unique<Branch>(*this, device, std::move(open_output)));
    in_turn_.emplace(&device, branches_.back().get());
}

void FanOut::open() {
    std::ranges::for_each(branches_, [](auto& branch) { branch->opened(); });
}

void FanOut::select_pen(const Pen& pen) {
    std::ranges::for_each(branches_, [&](auto& branch) { branch->device_pass.select_pen(pen); });
}

void FanOut::draw(const Strokes& strokes) {
    std::ranges::for_each(branches_, [&](auto& branch) { branch->device_pass.draw(strokes); });
}

void FanOut::fill(const Fill& fill) {
    std::ranges::for_each(branches_, [&](auto& branch) { branch->device_pass.fill(fill); });
}

void FanOut::seed(const Seed& seed) {
    std::ranges::for_each(branches_, [&](auto& branch) { branch->device_pass.seed(seed); });
}

void FanOut::occlude(std::span<const Facet> facets, const Clip& clip) {
    std::ranges::for_each(branches_,
                          [&](auto& branch) { branch->device_pass.occlude(facets, clip); });
}

void FanOut::frame(const Frame& frame) {
    for (const auto& [device, branch] : in_turn_) {
        branch->device_pass.frame(frame);
    }
}

void FanOut::release() {
    std::ranges::for_each(branches_, [](auto& branch) { branch->release(); });
}

void FanOut::flush() {
    for (const auto& [device, branch] : in_turn_) {
        if (branch->output) {
            branch->output->flush();
        }
    }
}

void FanOut::finish() {
    std::optional<std::string> fault;
    for (const auto& [device, branch] : in_turn_) {
        try {
            if (branch->output) {
                branch->output->finish();
            }
        } catch (const std::exception& error) {
            fault = fault.value_or(error.what());
        }
    }
    if (fault) {
        throw Error(*fault);
    }
}

Tally FanOut::tally() const {
    const auto most = std::ranges::max_element(
        branches_, {}, [](const auto& branch) { return branch->tally.drawn_mm; });
    return most == branches_.end() ? Tally{} : (*most)->tally;
}

FanOut::Outcome FanOut::outcome(std::size_t output) const {
    return branches_.at(output)->outcome();
}

}  // namespace plotd
