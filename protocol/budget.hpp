// What a costly stage may spend: memory up to the limits, and time until its job is called off.
#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <string_view>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {

// The job was cancelled, or the daemon is stopping. A stage that has thrown this takes no more
// work, but an Output is still finished.
class CalledOff : public Error {
public:
    CalledOff() : Error("the job was cancelled, or the daemon is stopping") {}
};

class Budget {
public:
    // Never called off.
    Budget(const Limits& limits = {}) : limits_(limits) {}

    // The flag must outlive every copy of this budget.
    Budget(const Limits& limits, const std::atomic<bool>& is_called_off)
        : limits_(limits), is_called_off_(&is_called_off) {}

    const Limits& limits() const { return limits_; }

    bool is_called_off() const { return is_called_off_->load(std::memory_order_relaxed); }

    // Throws CalledOff. Work that can take long calls this at least every few milliseconds. A call
    // costs one load and one predictable branch.
    void check() const {
        if (is_called_off()) [[unlikely]] {
            throw_called_off();
        }
    }

    // Draws on the job's work, which every copy of this budget shares. A step is about what it
    // takes to make one vertex, or to compare two things. Throws Error past the limit, or
    // CalledOff.
    void spend(std::uint64_t steps) const;

    // Throws Error if `vertices` is more than may be kept in memory. `what` is their owner, such
    // as "the picture".
    void check_gathered(std::size_t vertices, std::string_view what) const {
        if (vertices > limits_.gathered_vertices) [[unlikely]] {
            throw Error(std::string(what) + " passes the limit gathered-vertices = " +
                        std::to_string(limits_.gathered_vertices));
        }
    }

private:
    [[noreturn, gnu::cold, gnu::noinline]] static void throw_called_off() { throw CalledOff(); }

    static constexpr std::atomic<bool> never{false};

    Limits limits_;
    const std::atomic<bool>* is_called_off_ = &never;
    std::shared_ptr<std::atomic<std::uint64_t>> spent_ =
        std::make_shared<std::atomic<std::uint64_t>>();
};

}  // namespace plotd
