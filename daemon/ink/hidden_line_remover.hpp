// Gathers a picture's strokes, and gives them back without what is hidden.
#pragma once

#include "plotd/daemon/ink/obstacles.hpp"

namespace plotd {

class HiddenLineRemover {
public:
    explicit HiddenLineRemover(const Budget& budget) : budget_(budget), obstacles_(budget) {}

    // `is_shading` marks the hatch lines of faces. They arrive face by face, and release() joins
    // them into long lines again.
    void add(const Pen& pen, const Strokes& strokes, bool is_shading);

    Obstacles& obstacles() { return obstacles_; }
    std::size_t points() const { return points_.size(); }

    // Whether a pause or a wait lies between the first strokes that were added and this pen.
    bool has_strokes_before_stop(const Pen& pen) const {
        return !runs_.empty() && runs_.front().pen.stops != pen.stops;
    }

    // All that is kept, counted in vertices.
    std::size_t gathered() const {
        return points() + obstacles_.vertices() + label_bytes_ / sizeof(PagePoint);
    }

    // Passes the visible strokes to `sink`. Call it once, after everything has been added.
    void release(StrokeSink& sink);

private:
    struct Run {
        Pen pen;
        bool is_shading;
        bool has_depths;
        std::size_t end;
    };

    Budget budget_;
    std::size_t label_bytes_ = 0;  // of the pens in runs_
    std::vector<PagePoint> points_;
    std::vector<Action> actions_;
    std::vector<double> depths_;
    std::vector<Run> runs_;
    Obstacles obstacles_;
};

}  // namespace plotd
