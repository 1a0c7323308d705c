#include "plotd/daemon/render/branch.hpp"

#include <fmt/format.h>

namespace plotd {
namespace {

// To measure it, store it and write it out.
constexpr std::uint64_t steps_a_drawn_point = 20;
constexpr std::uint64_t steps_a_pen = 200;

bool has_blade(const RenderTarget& target) {
    return target.needs && target.needs->has_blade;
}

// Removing overlaps and joining into trails would open shapes, or merge an inner with an outer one.
JobOptions sparing_shapes(JobOptions options) {
    if (options.optimising) {
        options.optimising->removes_overlaps = false;
        options.optimising->joins = false;
        options.optimising->bridge = options.optimising->retrace = 0;
    }
    return options;
}

}  // namespace

RenderTarget RenderTarget::of(const Device& device, const PageSetup& setup, OpenOutput open) {
    RenderTarget target{.ink = device.ink_support(setup.page),
                        .course = {{device.reach_on(setup.page)}, device.plotter(setup.page)},
                        .open_output = std::move(open),
                        .device = &device};
    Course& course = target.course;
    if (course.plotter) {
        target.needs = StrokeNeeds{}.with(*course.plotter);
    }
    if (setup.options.optimising) {
        course.motion = device.motion(setup.page).value_or(usual_plotter);
    }
    if (course.plotter || course.motion) {
        target.routing.pace = PaceSummary::of(device.motion(setup.page).value_or(usual_plotter));
    }
    if (course.plotter && !target.open_output) {
        course.motion = device.motion(setup.page);
        course.motion.value().dip = setup.options.dip;
    }
    return target;
}

Branch::Branch(const PageSetup& setup, const Budget& budget, RenderTarget target)
    : target_(std::move(target)),
      budget_(budget),
      needs_walk_(target_.course.mapping.reach != Rect::of(setup.page) || target_.course.motion ||
                  has_blade(target_)),
      has_refused_shortcuts_(has_blade(target_) && setup.options.optimising &&
                             setup.options.optimising->takes_shortcuts()),
      plotter_pass_(target_.needs ? std::make_unique<PlotterPass>(setup.options, *target_.needs,
                                                                  budget, *this)
                                  : nullptr),
      device_pass_(has_blade(target_) ? sparing_shapes(setup.options) : setup.options, budget,
                   ink_target()) {
    if (setup.options.optimising && target_.course.motion) {
        device_pass_.measure_savings_with(savings_.emplace(*target_.course.motion));
    }
}

InkTarget Branch::ink_target() {
    if (plotter_pass_) {
        return {.strokes = *plotter_pass_,
                .frames = this,
                .routing = target_.routing,
                .has_blade = has_blade(target_)};
    }
    return {*this,
            this,
            target_.ink.takes_fills ? this : nullptr,
            target_.ink.takes_seeds ? this : nullptr,
            target_.ink.least_line_width,
            target_.routing};
}

void Branch::select_pen(const Pen& given) {
    budget_.spend(steps_a_pen + given.label.size());
    const std::optional<PlotterTraits>& plotter = target_.course.plotter;
    const Pen pen = target_.course.pen_for(given);
    has_unused_tuning_ |= pen.axidraw.is_given();
    if (pen.height && plotter && plotter->heights) {
        plotter->heights->check_pen(*pen.height);
    }
    has_ignored_height_ |= pen.height && plotter && !plotter->heights;
    next_pen_ = pen;
    meter_.select_pen(pen);
    for (StrokeSink* const toolpath : target_.toolpaths) {
        toolpath->select_pen(given);
    }
    if (needs_walk_ && !walk_) {
        walk_.emplace(target_.course,
                      plotter_pass_ ? spared_.united(plotter_pass_->bounds()) : spared_);
    }
    if (walk_) {
        walk_->select_pen(given);
    }
}

void Branch::draw(const Strokes& strokes) {
    budget_.spend(steps_a_drawn_point * strokes.size());
    meter_.draw(strokes);
    for (StrokeSink* const toolpath : target_.toolpaths) {
        toolpath->draw(strokes);
    }
    if (!target_.open_output && walk_) {
        walk_->follow(strokes);
    } else if (const Strokes drawn = walk_ ? walked(strokes) : strokes; drawn.size() != 0) {
        if (Output* const output = open_with_pen()) {
            output->draw(drawn);
        }
    }
}

Strokes Branch::walked(const Strokes& strokes) {
    const std::vector<Step>& steps = walk_->follow(strokes).steps;
    walked_points_.resize(steps.size());
    walked_actions_.resize(steps.size());
    std::ranges::transform(steps, walked_points_.begin(), &Step::to);
    std::ranges::transform(steps, walked_actions_.begin(), &Step::action);
    return {walked_points_, walked_actions_};
}

void Branch::fill(const Fill& fill) {
    budget_.spend(steps_a_drawn_point * fill.polygon.rings.points().size());
    ++fills_;
    if (Output* const output = open_with_pen()) {
        dynamic_cast<FillSink&>(*output).fill(fill);
    }
}

void Branch::seed(const Seed& seed) {
    ++fills_;
    if (Output* const output = open()) {
        dynamic_cast<SeedSink&>(*output).seed(seed);
    }
}

void Branch::frame(const Frame& frame) {
    ++frames_;
    if (Output* const output = open()) {
        output->frame(frame);
    }
}

Output* Branch::open() {
    if (!output_ && target_.open_output) {
        output_ = target_.open_output();
    }
    return output_.get();
}

Output* Branch::open_with_pen() {
    if (open() != nullptr && next_pen_) {
        output_->select_pen(*std::exchange(next_pen_, std::nullopt));
    }
    return output_.get();
}

void Branch::release() {
    device_pass_.release();
    if (plotter_pass_) {
        plotter_pass_->release();
    }
    if (savings_) {
        savings_->finish();
    }
}

void Branch::flush() {
    if (output_) {
        output_->flush();
    }
}

void Branch::finish() {
    if (walk_) {
        walk_->finish();
    }
    if (output_) {
        output_->finish();
    }
}

std::map<std::uint32_t, double> Branch::seconds_by_pen() const {
    const bool is_timed = is_plotter() && walk_ && walk_->timer();
    return is_timed ? walk_->timer()->seconds_by_pen() : std::map<std::uint32_t, double>();
}

Remarks Branch::stroke_remarks() const {
    Remarks remarks;
    add_remarks(remarks, device_pass_.warnings());
    if (frames_ > 1 && (output_ ? !output_->shows_frames() : is_plotter())) {
        remarks.push_back(
            {fmt::format("its {} frames are drawn on top of each other", frames_), true});
    }
    if (has_refused_shortcuts_) {
        remarks.push_back({"`bridge` and `retrace` would spoil a cut, and were ignored"});
    }
    return remarks;
}

DeviceFigures Branch::figures() const {
    DeviceFigures figures{.is_turned = is_plotter() && target_.course.plotter->is_turned};
    if (walk_) {
        figures.cut = walk_->cut();
        figures.cut.is_total &= fills_ == 0;
        figures.estimate_s = walk_->timer() ? walk_->timer()->seconds() : 0;
    }
    if (output_) {
        add_remarks(figures.remarks, output_->warnings());
    }
    if (has_ignored_height_) {
        figures.remarks.push_back({ignored_height_warning});
    }
    if (has_unused_tuning_ && !(output_ && output_->keeps_tuning())) {
        figures.remarks.push_back({not_an_axidraw_warning});
    }
    return figures;
}

}  // namespace plotd
