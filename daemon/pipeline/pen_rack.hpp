// The pens that a job has described.
#pragma once

#include <map>

#include "plotd/protocol/command.hpp"

namespace plotd {

class PenRack {
public:
    // `speed` is for the pens that name none.
    explicit PenRack(std::optional<double> speed) : speed_(speed) {}

    // The pen as the command leaves it. Throws Error for values that no pen has.
    const Pen& select(const SelectPen& command);

private:
    std::optional<double> speed_;
    std::map<std::uint32_t, Pen> pens_;
};

}  // namespace plotd
