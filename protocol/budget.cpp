#include "plotd/protocol/budget.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace plotd {
namespace {

constexpr std::uint64_t steps_a_byte = 2000;

// A kept byte needs this many steps of allowance. An array takes twice its size while it grows.
constexpr std::uint64_t steps_a_kept_byte = 2;
constexpr std::uint64_t earned_steps_a_kept_byte = 10;

// Generated drawings compress about 5 to 1, and a decompression bomb about 1000 to 1.
constexpr std::uint64_t most_times_unpacked = 8;

// More than any allowance, and so far below 2⁶⁴ that no sum of steps overflows.
constexpr std::uint64_t endless_steps = 4 * max_work;

}  // namespace

struct Budget::Account {
    // Only the thread that takes the input changes the allowance, but a stage's threads may spend.
    void add(std::uint64_t bytes) {
        allowance = std::min(allowance + bytes * steps_a_byte, 2 * max_work);
    }

    std::atomic<std::uint64_t> spent = 0;
    std::atomic<std::uint64_t> kept = 0;
    std::atomic<std::uint64_t> allowance = 0;
    bool is_for_file = false;
};

OverBudget::OverBudget(std::uint64_t work)
    : Error(fmt::format("the job passes the limit work = {}: it asks for far more work than its "
                        "size explains. If that is meant, raise the limit, as with --work {}",
                        work, std::min(10 * work, max_work))) {}

Budget Budget::for_job(std::optional<std::uint64_t> work,
                       std::optional<std::int64_t> balance) const {
    Budget budget = *this;
    budget.limits_.work = work.value_or(limits_.work);
    budget.account_ = std::make_shared<Account>();
    budget.account_->is_for_file = balance.has_value();
    budget.account_->allowance = static_cast<std::uint64_t>(std::max<std::int64_t>(
        static_cast<std::int64_t>(budget.limits_.work) + balance.value_or(0), 0));
    return budget;
}

void Budget::spend(std::uint64_t steps) const {
    check();
    if (!account_) {
        return;
    }
    steps = std::min(steps, endless_steps);
    if (account_->spent.fetch_add(steps, std::memory_order_relaxed) + steps > allowance()) {
        account_->spent = endless_steps;
        throw OverBudget(limits_.work);
    }
}

void Budget::spend_about(double steps) const {
    spend(steps < static_cast<double>(endless_steps)
              ? static_cast<std::uint64_t>(std::max(steps, 0.0))
              : endless_steps);
}

void Budget::keep(std::uint64_t bytes) const {
    spend(bytes);
    const std::uint64_t earned = allowance() - std::min(allowance(), limits_.work);
    if (account_ && (account_->kept += bytes) >
                        limits_.work / steps_a_kept_byte + earned / earned_steps_a_kept_byte) {
        spend(endless_steps);
    }
}

void Budget::begin_file(std::uint64_t bytes) const {
    if (account_) {
        account_->is_for_file = true;
        account_->spent = account_->kept = 0;
        account_->allowance = limits_.work;
        account_->add(bytes);
    }
}

void Budget::earn_unpacked(std::uint64_t packed_bytes, std::uint64_t unpacked_bytes) const {
    if (account_ && unpacked_bytes > packed_bytes) {
        account_->add(std::min(unpacked_bytes, most_times_unpacked * packed_bytes) - packed_bytes);
    }
}

void Budget::earn(std::uint64_t bytes) const {
    if (account_ && !account_->is_for_file) {
        account_->add(bytes);
    }
}

void Budget::begin_frame() const {
    spend(0);
    if (account_) {
        account_->spent = account_->kept = 0;
    }
}

std::optional<std::int64_t> Budget::balance() const {
    if (!account_ || !account_->is_for_file) {
        return std::nullopt;
    }
    spend(0);
    return static_cast<std::int64_t>(allowance() - spent()) -
           static_cast<std::int64_t>(limits_.work);
}

std::uint64_t Budget::spent() const {
    return account_ ? account_->spent.load(std::memory_order_relaxed) : 0;
}

std::uint64_t Budget::allowance() const {
    return account_ ? account_->allowance.load(std::memory_order_relaxed) : endless_steps;
}

Tally::~Tally() {
    try {
        if (steps_ != 0) {
            spend();
        }
    } catch (const Error&) {
        // The budget stays overdrawn or interrupted.
    }
}

void Tally::spend() {
    budget_.spend(std::exchange(steps_, 0));
}

}  // namespace plotd
