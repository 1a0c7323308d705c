// Brings each pen's strokes together, so that a plotter with one pen needs each only once.
#pragma once

#include <map>

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

// Pens come in the order that was asked for, and otherwise in that of their first use. Only a
// blade's outlines are moved past a stop.
class PenSorter final : public StrokeSink {
public:
    struct Order {
        bool is_by_pen = false;
        bool is_inner_first = false;  // for a blade
        std::vector<std::uint32_t> first_pens;
    };

    PenSorter(Order order, const Budget& budget, StrokeSink& sink)
        : order_(std::move(order)), budget_(budget), sink_(sink) {}

    void select_pen(const Pen& pen) override;
    void draw(const Strokes& strokes) override;

    // Passes on what was gathered.
    void release();

    // Of what has been gathered.
    const Rect& bounds() const { return bounds_; }

private:
    struct Run {
        std::size_t rank;
        Pen pen;
        Paths paths;
    };

    std::vector<Run> in_cutting_order(const std::vector<Run>& runs) const;

    Order order_;
    Budget budget_;
    StrokeSink& sink_;
    std::map<std::pair<Stops, std::uint32_t>, std::size_t> ranks_;
    std::vector<Run> runs_;
    bool is_gathering_ = false;
    std::size_t vertices_ = 0;
    Rect bounds_ = Rect::none();
};

}  // namespace plotd
