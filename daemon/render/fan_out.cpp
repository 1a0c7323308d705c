#include "plotd/daemon/render/fan_out.hpp"

#include <algorithm>

namespace plotd {

FanOut::FanOut(Size page, JobOptions options, const Budget& budget)
    : page_(page), options_(std::move(options)), budget_(budget) {}

FanOut::~FanOut() = default;

void FanOut::add(const Device& device, Branch::OpenOutput open_output, const MachineFeed* machine) {
    branches_.push_back(std::make_unique<Branch>(page_, options_, budget_, device,
                                                 std::move(open_output), machine));
    in_turn_.emplace(&device, branches_.back().get());
}

void FanOut::open() {
    std::ranges::for_each(branches_, [](auto& branch) { branch->opened(); });
}

void FanOut::select_pen(const Pen& pen) {
    std::ranges::for_each(branches_, [&](auto& branch) { branch->input().select_pen(pen); });
}

void FanOut::draw(const Strokes& strokes) {
    std::ranges::for_each(branches_, [&](auto& branch) { branch->input().draw(strokes); });
}

void FanOut::fill(const Fill& fill) {
    std::ranges::for_each(branches_, [&](auto& branch) { branch->input().fill(fill); });
}

void FanOut::seed(const Seed& seed) {
    std::ranges::for_each(branches_, [&](auto& branch) { branch->input().seed(seed); });
}

void FanOut::occlude(std::span<const Facet> facets, const Clip& clip) {
    std::ranges::for_each(branches_, [&](auto& branch) { branch->input().occlude(facets, clip); });
}

void FanOut::frame(const Frame& frame) {
    for (const auto& [device, branch] : in_turn_) {
        branch->input().frame(frame);
    }
}

void FanOut::release(const Rect& left_out) {
    std::ranges::for_each(branches_, [&](auto& branch) { branch->release(left_out); });
}

void FanOut::flush() {
    for (const auto& [device, branch] : in_turn_) {
        if (branch->output() != nullptr) {
            branch->output()->flush();
        }
    }
}

void FanOut::finish() {
    std::optional<std::string> fault;
    bool is_interrupted = false;
    for (const auto& [device, branch] : in_turn_) {
        try {
            if (branch->output() != nullptr) {
                branch->output()->finish();
            }
        } catch (const Interrupted&) {
            is_interrupted = true;
        } catch (const std::exception& error) {
            fault = fault.value_or(error.what());
        }
    }
    if (is_interrupted) {
        throw Interrupted();
    }
    if (fault) {
        throw Error(*fault);
    }
}

FanOut::Totals FanOut::totals() const {
    const auto most = std::ranges::max_element(
        branches_, {}, [](const auto& branch) { return branch->meter().totals().drawn_mm; });
    if (most == branches_.end()) {
        return {};
    }
    const auto plotter =
        std::ranges::find_if(branches_, [](const auto& branch) { return branch->is_plotter(); });
    const StrokeMeter& pens = (plotter != branches_.end() ? *plotter : *most)->meter();
    return {(*most)->meter().totals(), (*most)->fills(), pens.pens(), pens.pen_changes()};
}

FanOut::Outcome FanOut::outcome(std::size_t output) const {
    return branches_.at(output)->outcome();
}

}  // namespace plotd
