// Finds out what kind of machine is on a port.
#pragma once

#include "plotd/drivers/kit/link/link.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd {

// Opens the port at each usual speed in turn, and closes it again. The report has a URI for the
// machine, and what it said as its note. Its state is "unknown" if nothing answered.
DeviceReport identify_port(const std::string& target, const MakeLink& make_link);

}  // namespace plotd
