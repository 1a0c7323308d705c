#include "plotd/daemon/machine/survey.hpp"

#include "plotd/daemon/clip/rect_clipper.hpp"

namespace plotd {

bool Survey::advance() {
    if (has_ended_) {
        return false;
    }
    const StepReader::Progress progress = steps_.advance();
    for (const StepReader::Item& item : steps_.items()) {
        std::visit(Overloaded{[&](const Pen& pen) { estimator_.select_pen(pens_.applied_to(pen)); },
                              [&](const Step& step) { estimator_.add(step); }},
                   item);
    }
    has_steps_ |= !steps_.items().empty();
    steps_.items().clear();
    if (progress == StepReader::Progress::ended) {
        estimator_.finish();
        has_ended_ = true;
    }
    has_caught_up_ |= progress != StepReader::Progress::advanced;
    return progress == StepReader::Progress::advanced;
}

std::optional<PlotProgress::Figures> Survey::figures_at(Mark mark) const {
    if (!has_caught_up_) {
        return std::nullopt;
    }
    const double seconds = estimator_.seconds();
    PlotProgress::Figures figures{seconds, std::max(0.0, seconds - estimator_.seconds_at(mark)),
                                  steps_.cut_mm(), steps_.cut_dots()};
    if (steps_.cut_segments() != 0) {
        figures.warnings.push_back(cut_warning(steps_.cut_mm(), steps_.cut_segments()));
    }
    return figures;
}

}  // namespace plotd
