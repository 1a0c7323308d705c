#include "plotd/daemon/ink/tally.hpp"

namespace plotd {

void Tally::add(const Strokes& batch) {
    Tally sum = *this;
    if (strokes == 0 && batch.size() != 0) {
        sum.pen = batch.points[0];
    }
    for (std::size_t i = 0; i < batch.size(); ++i) {
        const double length = distance(std::exchange(sum.pen, batch.points[i]), batch.points[i]);
        const double drawn = length * static_cast<double>(batch.actions[i]);
        sum.bounds.include(sum.pen);
        sum.drawn_mm += drawn;
        sum.travel_mm += length - drawn;
        sum.strokes += batch.actions[i] == Action::move ? 1 : 0;
    }
    *this = sum;
}

}  // namespace plotd
