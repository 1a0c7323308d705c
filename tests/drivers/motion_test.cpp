#include <gtest/gtest.h>

#include <random>
#include <utility>

#include "plotd/drivers/kit/motion/estimator.hpp"
#include "plotd/drivers/kit/motion/step_queue.hpp"

namespace plotd {
namespace {

TEST(StepQueues, CutLongStepsAndKeepTheirMarks) {
    StepQueue queue;
    queue.add({Action::draw, {10, 0}, 10});
    const Step first = queue.take(4);
    EXPECT_NEAR(first.to.x, 10.0 / 3, 1e-12);
    EXPECT_NEAR(first.mark, 10.0 / 3, 1e-12);
    queue.take(4);
    EXPECT_EQ(queue.take(4).mark, 10);
    EXPECT_EQ(queue.peek(), nullptr);
}

TEST(StepQueues, TakeAPositionForTheFirstPassOverIt) {
    StepQueue queue;
    for (const Step& step : {Step{Action::draw, {10, 0}, 10}, Step{Action::draw, {0, 0}, 20}}) {
        queue.add(step);
        queue.take();
    }
    queue.prove_position({4, 5}, 0.01);
    EXPECT_EQ(queue.proven(), 0);
    queue.prove_position({4, 0}, 0.01);
    EXPECT_NEAR(queue.proven(), 3.99, 1e-9);
}

TEST(Planners, KeepEveryLimitAndEndAtRest) {
    const MotionModel model{
        .axis_acceleration = {400, 900, 100}, .junction_deviation = 0.05, .look_ahead = 12};
    std::mt19937_64 random(6);
    std::uniform_real_distribution<double> any(-0.4, 1);
    Planner planner(model, {});
    double speed = 0;
    for (int added = 0; added < 2000 || !planner.empty(); ++added) {
        if (added < 2000) {
            planner.add(planner.end() + Vector3{any(random), any(random)}, {50}, 0);
        }
        if (planner.is_full() || added >= 2000) {
            const Trapezoid move = planner.take();
            ASSERT_EQ(move.entry, std::exchange(speed, move.exit));
            ASSERT_LE(move.peak, 50 + 1e-9);
            ASSERT_LE(move.acceleration * std::abs(move.to.x - move.from.x) / move.length,
                      400 + 1e-9);
            ASSERT_LE(std::abs(move.exit * move.exit - move.entry * move.entry),
                      2 * move.acceleration * move.length + 1e-9);
            ASSERT_NEAR(move.distance_at(move.duration()), move.length, 1e-9);
        }
    }
    EXPECT_EQ(speed, 0);
}

TEST(Estimates, AreTheTrapezoidsAndTheDelays) {
    Estimator estimator({.drawing = {10, 100}, .travel = {20, 100}, .pen_delay = 0.5});
    estimator.select_pen({});
    estimator.add({Action::move, {0, 0}, 0});
    estimator.add({Action::draw, {100, 0}, 100});
    estimator.finish();
    EXPECT_NEAR(estimator.seconds(), 0.5 + 10.1 + 0.5 + 5.2, 1e-9);
    EXPECT_NEAR(estimator.seconds_at(50), 5.3, 1e-9);
}

}  // namespace
}  // namespace plotd
