#include "plotd/daemon/pipeline/fan_out.hpp"

#include <fmt/core.h>

#include "plotd/protocol/strings.hpp"

namespace plotd {

void FanOut::add(std::string device, std::unique_ptr<Output> output, Size page) {
    const std::optional<Rect> reach = output->reach();
    Branch& branch = branches_.emplace_back(Branch{std::move(device), std::move(output)});
    if (reach && !reach->contains(Rect::of(page))) {
        branch.reach.emplace(reach->intersection(Rect::of(page)));
    }
}

void FanOut::select_pen(const Pen& pen) {
    pen_ = pen;
    for (Branch& branch : branches_) {
        branch.has_pen = false;
    }
}

void FanOut::draw(const Strokes& strokes) {
    tally_.add(strokes);
    for (Branch& branch : branches_) {
        const Strokes reached = branch.reach ? branch.reach->clip(strokes) : strokes;
        if (branch.reach) {
            branch.reached.add(reached);
        }
        if (reached.size() == 0) {
            continue;
        }
        if (!std::exchange(branch.has_pen, true)) {
            branch.output->select_pen(pen_);
        }
        branch.output->draw(reached);
    }
}

void FanOut::flush() {
    for (const Branch& branch : branches_) {
        branch.output->flush();
    }
}

void FanOut::finish() {
    std::optional<std::string> fault;
    for (const Branch& branch : branches_) {
        try {
            branch.output->finish();
        } catch (const Error& error) {
            fault = fault.value_or(error.what());
        }
    }
    if (fault) {
        throw Error(*fault);
    }
}

void FanOut::describe(JobReport& report) const {
    report.strokes = tally_.strokes;
    report.drawn_mm = tally_.drawn_mm;
    report.travel_mm = tally_.travel_mm;
    report.warnings.clear();
    for (const Branch& branch : branches_) {
        if (branch.reach && branch.reach->clipped_segments() != 0) {
            const double cut = std::max(0.0, tally_.drawn_mm - branch.reached.drawn_mm);
            report.cut_mm = std::max(report.cut_mm, cut);
            report.warnings.push_back(
                fmt::format("{}: {:.1f} mm of {} lie beyond its reach and were cut", branch.device,
                            cut, counted(branch.reach->clipped_segments(), "segment")));
        }
        for (const std::string& warning : branch.output->warnings()) {
            report.warnings.push_back(branch.device + ": " + warning);
        }
    }
}

}  // namespace plotd
