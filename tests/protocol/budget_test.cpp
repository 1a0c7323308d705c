#include "plotd/protocol/budget.hpp"

#include <cmath>

#include <gtest/gtest.h>

namespace plotd {
namespace {

TEST(Budget, AJobTakesItsLimitAndWhatItsFileEarnsAndNoStepMore) {
    const Budget budget = Budget().for_job(500);
    budget.begin_file(1);
    Budget(budget).spend(2000);
    budget.spend(500);
    EXPECT_THROW(budget.spend(1), OverBudget);
    EXPECT_THROW(budget.spend(0), OverBudget);
}

TEST(Budget, TheDaemonGoesOnWithWhatTheReaderLeftAndEarnsNoMore) {
    const Budget reading = Budget().for_job(5000);
    reading.begin_file(1);
    reading.spend(5000);
    const Budget drawing = Budget().for_job(5000, reading.balance());
    drawing.earn(1'000'000);
    EXPECT_EQ(drawing.allowance(), 2000);
}

TEST(Budget, InputEarnsLessMemoryThanWork) {
    const Budget budget = Budget().for_job(1000);
    budget.earn(10);
    budget.keep(500 + 2000);
    EXPECT_THROW(budget.keep(1), OverBudget);
}

TEST(Budget, AFrameStartsAfreshUnlessTheJobWasRefused) {
    const Budget budget = Budget().for_job(1000);
    for (int frame = 0; frame < 3; ++frame) {
        budget.spend(500);
        budget.keep(500);
        budget.begin_frame();
    }
    EXPECT_THROW(budget.spend(1001), OverBudget);
    EXPECT_THROW(budget.begin_frame(), OverBudget);
}

TEST(Budget, ACountThatIsHugeOrNoNumberIsRefused) {
    for (const double steps : {1e30, HUGE_VAL, std::nan("")}) {
        EXPECT_THROW(Budget().for_job(max_work).spend_about(steps), OverBudget);
    }
    EXPECT_THROW(Budget().for_job(max_work).spend(UINT64_MAX), OverBudget);
}

TEST(Budget, NoStepOfATallyIsLost) {
    const Budget budget = Budget().for_job(10'000);
    Tally(budget).add(10);
    EXPECT_EQ(budget.spent(), 10);
    budget.spend(9990);
    Tally(budget).add(1);
    EXPECT_THROW(budget.spend(0), OverBudget);
}

}  // namespace
}  // namespace plotd
