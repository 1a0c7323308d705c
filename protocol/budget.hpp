// What a job may spend: work and memory up to the limits, and time until it is interrupted.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {

// The job was cancelled, or the daemon is stopping. A stage that has thrown this must not be called
// again, but Output::finish() is still called.
class Interrupted : public Error {
public:
    Interrupted() : Error("the job was cancelled, or the daemon is stopping") {}
};

// The job has passed the limit `work`. All later spending throws this again, so a reader that
// catches it as the error of one item still stops soon.
class OverBudget : public Error {
public:
    explicit OverBudget(std::uint64_t work);
};

// Work is counted in steps, so that a job passes or fails alike on any computer. A step is about
// what it takes to make one vertex or to compare two things, some 3 ns, or one byte that is kept. A
// job may take the limit `work`, and what its input earns. Copies of a budget share one account.
class Budget {
public:
    // Never interrupted, and without an account: work is not counted.
    Budget(const Limits& limits = {}) : limits_(limits) {}

    // The flag must outlive every copy of this budget.
    Budget(const Limits& limits, const std::atomic<bool>& is_interrupted)
        : limits_(limits), is_interrupted_(&is_interrupted) {}

    // A copy with a new account. `work` overrides the limit. For a job that was read from a file,
    // `balance` is the reader's balance(), and the job's commands earn nothing more.
    [[nodiscard]] Budget for_job(std::optional<std::uint64_t> work = std::nullopt,
                                 std::optional<std::int64_t> balance = std::nullopt) const;

    const Limits& limits() const { return limits_; }

    bool is_interrupted() const { return is_interrupted_->load(std::memory_order_relaxed); }

    // Throws Interrupted. Work that can take long calls this or spend() at least every few
    // milliseconds. A call costs one load and one predictable branch.
    void check() const {
        if (is_interrupted()) [[unlikely]] {
            throw_interrupted();
        }
    }

    // Throws OverBudget or Interrupted. A call costs as much as a step, so spend many steps in one
    // call. Where their number is known, spend them before doing the work.
    void spend(std::uint64_t steps) const;

    // For a count that was worked out from a file's numbers, and may be huge or not a number.
    void spend_about(double steps) const;

    // Spends on memory that is kept while the job goes on. Only part of the allowance may be spent
    // on memory.
    void keep(std::uint64_t bytes) const;

    // Starts the account afresh, with what a file of this size earns.
    void begin_file(std::uint64_t bytes) const;

    // A compressed file earns by its unpacked size, up to the ratio that ordinary files have.
    void earn_unpacked(std::uint64_t packed_bytes, std::uint64_t unpacked_bytes) const;

    // For input that comes as a stream. It earns nothing in a job that was read from a file.
    void earn(std::uint64_t bytes) const;

    // Each frame of an animation may take as much as a whole job.
    void begin_frame() const;

    // What a file has earned, less what has been spent. Nothing unless it is a file's account.
    std::optional<std::int64_t> balance() const;

    // Since the job or its frame began. The allowance is the most that may be spent.
    std::uint64_t spent() const;
    std::uint64_t allowance() const;

    // Throws Error if `vertices` is more than may be kept in memory. `what` is their owner, such
    // as "the picture".
    void check_gathered(std::size_t vertices, std::string_view what) const {
        if (vertices > limits_.gathered_vertices) [[unlikely]] {
            throw Error(std::string(what) + " passes the limit gathered-vertices = " +
                        std::to_string(limits_.gathered_vertices));
        }
    }

private:
    struct Account;

    [[noreturn, gnu::cold, gnu::noinline]] static void throw_interrupted() { throw Interrupted(); }

    static constexpr std::atomic<bool> never{false};

    Limits limits_;
    const std::atomic<bool>* is_interrupted_ = &never;
    std::shared_ptr<Account> account_;
};

// Adds up the small steps of a tight loop, and spends them in batches. It belongs to one thread.
// The destructor spends the remainder without throwing. If that overdraws the budget, the budget's
// next use throws.
class Tally {
public:
    explicit Tally(const Budget& budget) : budget_(budget) { budget.check(); }
    Tally(const Tally&) = delete;
    Tally& operator=(const Tally&) = delete;
    ~Tally();

    void add(std::uint64_t steps) {
        constexpr std::uint64_t lump = 4096;
        if ((steps_ += steps) >= lump) [[unlikely]] {
            spend();
        }
    }

private:
    void spend();

    const Budget& budget_;
    std::uint64_t steps_ = 0;
};

}  // namespace plotd
