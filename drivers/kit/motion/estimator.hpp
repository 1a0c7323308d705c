// Works out how long a machine takes to draw something, by planning every move as it would.
#pragma once

#include <map>
#include <vector>

#include "plotd/drivers/kit/motion/motion.hpp"
#include "plotd/drivers/kit/page/strokes.hpp"

namespace plotd {

class Estimator final : public StrokeSink {
public:
    explicit Estimator(const MotionModel& model);

    void select_pen(const Pen& pen) override;
    void draw(const Strokes& strokes) override;
    void add(const Step& step);
    void come_to_rest() { stand(0); }
    void finish();

    // Until finish(), without the last few moves.
    double seconds() const { return seconds_; }

    // A change of pen counts towards the pen that is taken up.
    std::map<std::uint32_t, double> seconds_by_pen() const;

    // When the pen gets to `mark`, for steps that were given with their marks.
    double seconds_at(Mark mark) const;

private:
    struct Moment {
        Mark mark;
        double seconds;
    };

    void move(Vector3 to, MotionModel::Pace pace, Mark mark);
    void hop(const Step& step);
    void lift();
    void lower();
    void move_z(double z, MotionModel::Pace pace);
    void stand(double seconds);
    void run_next_move();

    MotionModel model_;
    Planner planner_;
    MotionModel::Pace pace_;
    std::optional<std::uint32_t> pen_;
    PenState state_ = PenState::up;
    bool lifts_quickly_;
    double moving_since_ = 0;  // when the carriage last had to wait for the pen
    Mark mark_ = 0;
    double seconds_ = 0;
    std::map<std::uint32_t, double> by_pen_;  // of the pens before this one
    double pen_since_ = 0;
    Stops stops_;
    double line_seconds_ = 0;    // when the last move had been sent
    std::deque<double> starts_;  // of the moves that the machine's buffer could hold
    std::vector<Moment> timeline_;
};

}  // namespace plotd
