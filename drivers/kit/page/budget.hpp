// What a costly stage may spend: memory up to the limits, and time until its job is called off.
#pragma once

#include <atomic>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {

// The job was cancelled, or the daemon is stopping.
class CalledOff : public Error {
public:
    CalledOff() : Error("the job was cancelled, or the daemon is stopping") {}
};

class Budget : public Limits {
public:
    // Never called off.
    Budget(const Limits& limits = {}) : Limits(limits) {}

    // The flag must outlive every copy of this.
    Budget(const Limits& limits, const std::atomic<bool>& is_called_off)
        : Limits(limits), is_called_off_(&is_called_off) {}

    bool is_called_off() const {
        return is_called_off_ != nullptr && is_called_off_->load(std::memory_order_relaxed);
    }

    // Throws CalledOff. Work that can take long calls this every few milliseconds.
    void check() const {
        if (is_called_off()) {
            throw CalledOff();
        }
    }

private:
    const std::atomic<bool>* is_called_off_ = nullptr;
};

}  // namespace plotd
