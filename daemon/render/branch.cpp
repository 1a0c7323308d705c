#include "plotd/daemon/render/branch.hpp"

#include <fmt/format.h>

namespace plotd {
namespace {

// To measure it, store it and write it out.
constexpr std::uint64_t steps_a_drawn_point = 20;
constexpr std::uint64_t steps_a_pen = 200;

// An optimised job is timed before and after optimising. For a device that is not a plotter, the
// times are those of a typical plotter.
std::optional<MotionModel> motion_to_compare(Size page, const JobOptions& options,
                                             const Device& device) {
    return options.optimising ? std::optional(device.motion(page).value_or(usual_plotter))
                              : std::nullopt;
}

PaceSummary pace_of(const std::optional<MotionModel>& motion, const MachineFeed* machine) {
    if (machine != nullptr) {
        return machine->pace;
    }
    return motion ? PaceSummary::of(*motion) : PaceSummary{};
}

std::optional<StrokeNeeds> needs_of(const std::optional<PlotterTraits>& plotter,
                                    const MachineFeed* machine) {
    if (machine != nullptr) {
        return machine->needs;
    }
    return plotter ? std::optional(StrokeNeeds{}.with(*plotter)) : std::nullopt;
}

// Removing overlaps and joining into trails would open shapes, or merge an inner with an outer one.
JobOptions sparing_shapes(JobOptions options, const std::optional<StrokeNeeds>& needs) {
    if (options.optimising && needs && needs->has_blade) {
        options.optimising->removes_overlaps = false;
        options.optimising->joins = false;
        options.optimising->bridge = options.optimising->retrace = 0;
    }
    return options;
}

}  // namespace

Branch::Branch(Size page, const JobOptions& options, const Budget& budget, const Device& device,
               OpenOutput open_output, const MachineFeed* machine)
    : page_(page),
      budget_(budget),
      plotter_(device.plotter(page)),
      needs_(needs_of(plotter_, machine)),
      plotter_pass_(needs_ ? std::make_unique<PlotterPass>(options, *needs_, budget, *this)
                           : nullptr),
      device_pass_(sparing_shapes(options, needs_), budget,
                   target_for(device.ink_support(page),
                              pace_of(motion_to_compare(page, options, device), machine))),
      meter_(motion_to_compare(page, options, device)),
      toolpath_(machine != nullptr ? machine->toolpath : nullptr),
      open_output_(std::move(open_output)),
      has_refused_shortcuts_(needs_ && needs_->has_blade && options.optimising &&
                             options.optimising->takes_shortcuts()) {
    if (const Rect reach = device.reach_on(page); reach != Rect::of(page)) {
        reach_.emplace(reach_area_ = reach);
    }
    if (const std::optional<MotionModel> motion = motion_to_compare(page, options, device)) {
        device_pass_.measure_savings_with(savings_.emplace(*motion));
    }
}

InkTarget Branch::target_for(const InkSupport& support, const PaceSummary& pace) {
    if (plotter_pass_) {
        return {.strokes = *plotter_pass_, .frames = this, .pace = pace};
    }
    return {*this,
            this,
            support.takes_fills ? this : nullptr,
            support.takes_seeds ? this : nullptr,
            support.least_line_width,
            pace};
}

void Branch::select_pen(const Pen& given) {
    budget_.spend(steps_a_pen + given.label.size());
    const Pen pen = tuned(given, plotter_ && plotter_->is_axidraw);
    has_unused_tuning_ |= pen.axidraw.is_given();
    if (pen.height && plotter_ && plotter_->heights) {
        plotter_->heights->check_pen(*pen.height);
    }
    has_ignored_height_ |= pen.height && plotter_ && !plotter_->heights;
    next_pen_ = pen;
    meter_.select_pen(pen);
    if (toolpath_ != nullptr) {
        toolpath_->select_pen(given);
    }
}

void Branch::draw(const Strokes& strokes) {
    budget_.spend(steps_a_drawn_point * strokes.size());
    meter_.draw(strokes);
    if (toolpath_ != nullptr) {
        toolpath_->draw(strokes);
    }
    const Strokes reached = reach_ ? reach_->clip(strokes) : strokes;
    if (reach_) {
        reached_.draw(reached);
        count_cut_dots(strokes);
    }
    if (reached.size() != 0) {
        const Strokes led = for_the_holder(reached);
        with_pen().draw(led);
    }
}

void Branch::count_cut_dots(const Strokes& strokes) {
    for (std::size_t i = 0; i < strokes.size(); ++i) {
        const PagePoint point = strokes.points[i];
        cut_dots_ += cursor_.is_dot(strokes.actions[i], point) && !reach_area_.contains(point);
        cursor_ = {.point = point, .is_after_move = strokes.actions[i] == Action::move};
    }
}

Strokes Branch::for_the_holder(const Strokes& strokes) {
    const double offset = plotter_ ? plotter_->blade.offset : 0;
    if (offset == 0) {
        return strokes;
    }
    if (!blade_) {
        const std::optional<Rect> precut =
            precut_area(offset, plotter_pass_->bounds().united(left_out_),
                        plotter_->bed.intersection(Rect::of(page_)));
        blade_.emplace(BladeGuide(offset, precut, plotter_->grid));
    }
    if (next_pen_) {
        blade_->select_pen(*next_pen_);
    }
    return blade_->lead(strokes);
}

void Branch::fill(const Fill& fill) {
    budget_.spend(steps_a_drawn_point * fill.polygon.rings.points().size());
    ++fills_;
    dynamic_cast<FillSink&>(with_pen()).fill(fill);
}

void Branch::seed(const Seed& seed) {
    ++fills_;
    dynamic_cast<SeedSink&>(opened()).seed(seed);
}

void Branch::frame(const Frame& frame) {
    ++frames_;
    opened().frame(frame);
}

void Branch::release(const Rect& left_out) {
    left_out_ = left_out;
    device_pass_.release();
    if (plotter_pass_) {
        plotter_pass_->release();
    }
    meter_.finish();
    if (savings_) {
        savings_->finish();
    }
}

Output& Branch::opened() {
    if (!output_) {
        output_ = open_output_();
    }
    return *output_;
}

Output& Branch::with_pen() {
    if (next_pen_) {
        opened().select_pen(*std::exchange(next_pen_, std::nullopt));
    }
    return opened();
}

std::vector<std::string> Branch::losses() const {
    if (frames_ > 1 && !output_->shows_frames()) {
        return {fmt::format("its {} frames are drawn on top of each other", frames_)};
    }
    return {};
}

std::vector<std::string> Branch::drawing_warnings() const {
    std::vector<std::string> warnings = device_pass_.warnings();
    std::ranges::copy(losses(), std::back_inserter(warnings));
    if (has_refused_shortcuts_) {
        warnings.emplace_back("`bridge` and `retrace` would spoil a cut, and were ignored");
    }
    return warnings;
}

Branch::Outcome Branch::outcome() const {
    if (!output_) {
        return {};
    }
    Outcome outcome{0, output_->seconds(), output_->warnings()};
    outcome.is_turned = plotter_ && plotter_->is_turned;
    if (savings_) {
        outcome.seconds = outcome.seconds ? outcome.seconds : meter_.seconds();
        outcome.unoptimised = savings_->unoptimised();
        outcome.shortcuts = savings_->of_shortcuts();
    }
    outcome.drawing_warnings = drawing_warnings();
    outcome.losses = losses();
    outcome.cut_dots = cut_dots_;
    outcome.is_out_of_reach =
        reach_ && fills_ == 0 && meter_.totals().strokes != 0 && reached_.totals().strokes == 0;
    std::vector<std::string>& warnings = outcome.warnings;
    if (reach_ && reach_->clipped_segments() != 0) {
        outcome.cut_mm = std::max(0.0, meter_.totals().drawn_mm - reached_.totals().drawn_mm);
        warnings.push_back(cut_warning(outcome.cut_mm, reach_->clipped_segments()));
    }
    if (has_ignored_height_) {
        warnings.emplace_back(ignored_height_warning);
    }
    if (has_unused_tuning_ && !output_->keeps_tuning()) {
        warnings.emplace_back(not_an_axidraw_warning);
    }
    if (blade_ && !blade_->has_precut()) {
        warnings.emplace_back(no_precut_warning);
    }
    return outcome;
}

}  // namespace plotd
