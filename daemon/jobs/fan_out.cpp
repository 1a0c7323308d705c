#include "plotd/daemon/jobs/fan_out.hpp"

#include <fmt/core.h>

#include "plotd/daemon/clip/rect_clipper.hpp"
#include "plotd/daemon/ink/device_pass.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {

// One device's share of the job. A branch is the sink of its own DevicePass.
class FanOut::Branch final : public StrokeSink, public FillSink, public SeedSink, public FrameSink {
public:
    Branch(const FanOut& owner, const Device& device, OpenOutput open_output)
        : device_pass(owner.options_, owner.budget_, target_for(device.ink_support(owner.page_))),
          meter(motion_to_compare(owner, device)),
          plotter(device.plotter(owner.page_)),
          open_output_(std::move(open_output)) {
        if (const Rect reach = device.reach_on(owner.page_); reach != Rect::of(owner.page_)) {
            reach_.emplace(reach);
        }
        if (const std::optional<MotionModel> motion = motion_to_compare(owner, device)) {
            device_pass.show_unoptimised_to(unoptimised_.emplace(motion));
        }
    }

    void select_pen(const Pen& pen) override {
        next_pen_ = pen;
        meter.select_pen(pen);
        if (uncut != nullptr) {
            uncut->select_pen(pen);
        }
    }

    void draw(const Strokes& strokes) override {
        meter.draw(strokes);
        if (uncut != nullptr) {
            uncut->draw(strokes);
        }
        const Strokes reached = reach_ ? reach_->clip(strokes) : strokes;
        if (reach_) {
            reached_.draw(reached);
        }
        if (reached.size() != 0) {
            with_pen().draw(reached);
        }
    }

    void fill(const Fill& fill) override {
        ++fills;
        dynamic_cast<FillSink&>(with_pen()).fill(fill);
    }

    void seed(const Seed& seed) override {
        ++fills;
        dynamic_cast<SeedSink&>(opened()).seed(seed);
    }

    void frame(const Frame& frame) override {
        ++frames_;
        opened().frame(frame);
    }

    void release() {
        device_pass.release();
        meter.finish();
        if (unoptimised_) {
            unoptimised_->finish();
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
        outcome.is_turned = plotter && plotter->is_turned;
        if (unoptimised_) {
            outcome.seconds = outcome.seconds ? outcome.seconds : meter.seconds();
            outcome.unoptimised = {unoptimised_->totals().strokes, unoptimised_->totals().travel_mm,
                                   unoptimised_->seconds().value_or(0)};
        }
        std::ranges::copy(device_pass.warnings(), std::back_inserter(outcome.warnings));
        if (reach_ && reach_->clipped_segments() != 0) {
            outcome.cut_mm = std::max(0.0, meter.totals().drawn_mm - reached_.totals().drawn_mm);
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
    StrokeMeter meter;
    std::optional<PlotterTraits> plotter;
    std::uint64_t fills = 0;
    StrokeSink* uncut = nullptr;

private:
    // An optimised job is timed before and after optimising. For a device that is not a plotter,
    // the times are those of a typical plotter.
    static std::optional<MotionModel> motion_to_compare(const FanOut& owner, const Device& device) {
        constexpr MotionModel usual_plotter{.drawing = {50, 500},
                                            .travel = {100, 500},
                                            .junction_deviation = 0.02,
                                            .look_ahead = 16,
                                            .pen_delay = 0.15};
        return owner.options_.optimising
                   ? std::optional(device.motion(owner.page_).value_or(usual_plotter))
                   : std::nullopt;
    }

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
    StrokeMeter reached_;
    std::optional<StrokeMeter> unoptimised_;
    std::optional<Pen> next_pen_;
    std::uint64_t frames_ = 0;
};

FanOut::FanOut(Size page, JobOptions options, const Budget& budget)
    : page_(page), options_(std::move(options)), budget_(budget) {}

FanOut::~FanOut() = default;

void FanOut::add(const Device& device, OpenOutput open_output, StrokeSink* uncut) {
    branches_.push_back(std::make_unique<Branch>(*this, device, std::move(open_output)));
    branches_.back()->uncut = uncut;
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
    bool is_called_off = false;
    for (const auto& [device, branch] : in_turn_) {
        try {
            if (branch->output) {
                branch->output->finish();
            }
        } catch (const CalledOff&) {
            is_called_off = true;
        } catch (const std::exception& error) {
            fault = fault.value_or(error.what());
        }
    }
    if (is_called_off) {
        throw CalledOff();
    }
    if (fault) {
        throw Error(*fault);
    }
}

FanOut::Totals FanOut::totals() const {
    const auto most = std::ranges::max_element(
        branches_, {}, [](const auto& branch) { return branch->meter.totals().drawn_mm; });
    if (most == branches_.end()) {
        return {};
    }
    const auto plotter = std::ranges::find_if(
        branches_, [](const auto& branch) { return branch->plotter.has_value(); });
    const StrokeMeter& pens = (plotter != branches_.end() ? *plotter : *most)->meter;
    return {(*most)->meter.totals(), (*most)->fills, pens.pens(), pens.pen_changes()};
}

FanOut::Outcome FanOut::outcome(std::size_t output) const {
    return branches_.at(output)->outcome();
}

}  // namespace plotd
