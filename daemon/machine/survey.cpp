#include "plotd/daemon/machine/survey.hpp"

#include "plotd/daemon/clip/rect_clipper.hpp"

namespace plotd {

Survey::Survey(const SharedJob& job, const Device& device)
    : toolpath_(job, device.reach_on(job.setup().page), 0),
      estimator_(device.motion(job.setup().page).value()) {}

bool Survey::advance(Duration budget) {
    const Time deadline = std::chrono::steady_clock::now() + budget;
    while (!has_ended_) {
        const Toolpath::Progress progress = toolpath_.advance();
        for (const Toolpath::Item& item : std::exchange(toolpath_.items(), {})) {
            std::visit(Overloaded{[&](const Pen& pen) { estimator_.select_pen(pen); },
                                  [&](const Step& step) { estimator_.add(step); }},
                       item);
        }
        if (progress == Toolpath::Progress::ended) {
            estimator_.finish();
            has_ended_ = true;
        } else if (progress == Toolpath::Progress::waiting) {
            return false;
        } else if (std::chrono::steady_clock::now() >= deadline) {
            return true;
        }
    }
    return false;
}

void Survey::describe(Part& part, Mark mark) const {
    part.done_mm = mark;
    part.estimate_s = estimator_.seconds();
    part.remaining_s = std::max(0.0, part.estimate_s - estimator_.seconds_at(mark));
    part.cut_mm = toolpath_.cut_mm();
    part.warnings.clear();
    if (toolpath_.cut_segments() != 0) {
        part.warnings.push_back(cut_warning(part.cut_mm, toolpath_.cut_segments()));
    }
}

}  // namespace plotd
