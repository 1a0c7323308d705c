// Passes lines on, and puts each pen's areas before its lines. So the pens keep their order.
#pragma once

#include <map>

#include "plotd/daemon/ink/inked_area.hpp"

namespace plotd {

// Each pen's place in the order of first use, by its number.
using PenTurns = std::map<std::uint32_t, std::size_t>;

class AreasFirst final : public StrokeSink {
public:
    // The other arguments must outlive this.
    AreasFirst(std::vector<InkedArea> areas, const PenTurns& turns, const Budget& budget,
               StrokeSink& sink)
        : areas_(std::move(areas)), turns_(turns), budget_(budget), sink_(sink) {
        std::ranges::stable_sort(areas_, {}, [&](const InkedArea& each) { return turn(each.pen); });
    }

    // In the order of drawing. They may be changed until the first line comes.
    std::span<InkedArea> areas() { return areas_; }

    void select_pen(const Pen& pen) override {
        while (next_ < areas_.size() && turn(areas_[next_].pen) <= turn(pen)) {
            draw_next();
        }
        sink_.select_pen(pen.without_look());
    }

    void draw(const Strokes& strokes) override { sink_.draw(strokes); }

    void finish() {
        while (next_ < areas_.size()) {
            draw_next();
        }
    }

private:
    std::pair<Stops, std::size_t> turn(const Pen& pen) const {
        const auto found = turns_.find(pen.number);
        return {pen.stops, found != turns_.end() ? found->second : 0};
    }

    void draw_next() {
        const InkedArea area = std::move(areas_[next_++]);
        sink_.select_pen(area.pen);
        area.strokes.for_each_batch(budget_, [&](Strokes strokes) {
            strokes.are_passes = area.are_passes;
            sink_.draw(strokes);
        });
    }

    std::vector<InkedArea> areas_;
    const PenTurns& turns_;
    std::size_t next_ = 0;
    const Budget& budget_;
    StrokeSink& sink_;
};

}  // namespace plotd
