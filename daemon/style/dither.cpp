#include "plotd/daemon/style/dither.hpp"

namespace plotd {

// The first half of the lines do not touch, so each adds its whole width. The rest fill the gaps.
double threshold_of_line(std::int64_t number, const Brush& brush) {
    constexpr int bits = 6;
    std::uint64_t reversed = 0;
    for (int bit = 0; bit < bits; ++bit) {
        reversed = reversed << 1 | (static_cast<std::uint64_t>(number) >> bit & 1);
    }
    const double rank = (static_cast<double>(reversed) + 0.5) / (1 << bits);
    const double half_cover = brush.pen.width / (2 * brush.close_spacing());
    return rank < 0.5 ? 2 * rank * half_cover : std::lerp(half_cover, 1.0, 2 * rank - 1);
}

void add_where_dark(Polyline line, double threshold, const Tone& tone, const Brush& brush,
                    Paths& out) {
    const double step = tone.even() ? 1e9 : brush.pen.width;
    brush.budget.spend_about(static_cast<double>(tone.steps()) *
                             (length_of(line) / step + static_cast<double>(line.size())));
    PagePoint from = line.front();
    double excess = tone.at(from) - threshold;
    if (excess > 0) {
        out.move(from);
    }
    for (std::size_t i = 1; i < line.size(); ++i) {
        const auto steps = static_cast<std::size_t>(distance(line[i - 1], line[i]) / step) + 1;
        for (std::size_t k = 1; k <= steps; ++k) {
            const PagePoint to =
                between(line[i - 1], line[i], static_cast<double>(k) / static_cast<double>(steps));
            const double before = std::exchange(excess, tone.at(to) - threshold);
            if ((before > 0) != (excess > 0)) {
                out.add(excess > 0 ? Action::move : Action::draw,
                        between(from, to, before / (before - excess)));
            }
            from = to;
        }
        if (excess > 0) {
            out.draw(line[i]);
        }
    }
}

}  // namespace plotd
