// The pens that a job has described.
#pragma once

#include <map>

#include "plotd/protocol/command.hpp"

namespace plotd {

class PenRack {
public:
    // `speed` is the default for pens that have no speed of their own.
    explicit PenRack(std::optional<double> speed) : speed_(speed) {}

    // Applies the command, and returns the pen. Throws Error for values that are out of range.
    const Pen& select(const SelectPen& command);

private:
    std::optional<double> speed_;
    std::map<std::uint32_t, Pen> pens_;
};

}  // namespace plotd
