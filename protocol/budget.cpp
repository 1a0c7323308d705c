#include "plotd/protocol/budget.hpp"

namespace plotd {

void Budget::spend(std::uint64_t steps) const {
    check();
    if (spent_->fetch_add(steps, std::memory_order_relaxed) + steps > limits_.work) {
        throw Error("the job passes the limit work = " + std::to_string(limits_.work));
    }
}

}  // namespace plotd
