// The steps that a machine is to draw with one pen, and how far it has provably come.
#pragma once

#include <deque>
#include <limits>
#include <string>
#include <vector>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// A place in a toolpath: the millimetres of ink before it. Each stroke adds a little, so that no
// two strokes share a mark. A dot counts as a short line, so that a stipple makes progress.
using Mark = double;
inline constexpr Mark stroke_mark = 0.001;
inline constexpr Mark dot_mark = 0.3;

struct Step {
    Action action;
    PagePoint to;
    Mark mark;  // the place in the job at the end of this step
};

// The daemon adds steps while a controller takes them. The first step is a move.
class StepQueue {
public:
    explicit StepQueue(Mark proven = 0) : proven_(proven) {}

    // A queue that is empty and closed.
    static StepQueue closed();
    static StepQueue travel_to(PagePoint point);

    // The daemon's side.

    void add(const Step& step) { waiting_.push_back(step); }
    std::size_t size() const { return waiting_.size(); }
    void close() { is_closed_ = true; }
    Mark proven() const { return proven_; }

    // Where the pen was at the proven mark, once the controller has started.
    bool has_started() const { return has_started_; }
    PagePoint proven_position() const;

    // Takes back the strokes that have not been begun.
    std::vector<Step> take_back_strokes();

    // Either side: stop as soon as is safe, and lift the pen.
    void interrupt() { is_interrupted_ = true; }
    bool is_interrupted() const { return is_interrupted_; }

    // The controller's side.

    void start_at(PagePoint position) {
        position_ = flight_start_ = position;
        has_started_ = true;
    }
    PagePoint position() const { return position_; }

    // The next step, or null if no step is waiting.
    const Step* peek() const { return waiting_.empty() ? nullptr : &waiting_.front(); }

    // Takes the next step. A step that is longer than `longest` is cut into equal parts, and only
    // the first part is taken.
    Step take(double longest = std::numeric_limits<double>::infinity());

    // No more steps are to be taken.
    bool is_over() const { return is_interrupted_ || (is_closed_ && waiting_.empty()); }

    void prove(Mark mark);

    // Reports where the pen was seen. If the steps pass that place more than once, only the first
    // pass is proven.
    void prove_position(PagePoint pen, double tolerance);

    // The reason that the machine gives for standing still. Empty while it moves.
    std::string delay;

private:
    std::deque<Step> waiting_;
    std::deque<Step> in_flight_;  // taken, and not known to be behind the pen
    PagePoint flight_start_;
    PagePoint position_;
    Mark proven_;
    bool has_started_ = false;
    bool is_closed_ = false;
    bool is_interrupted_ = false;
};

}  // namespace plotd
