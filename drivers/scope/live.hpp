// A display that is fed samples as they are shown.
#pragma once

#include "plotd/drivers/driver.hpp"
#include "plotd/drivers/scope/outlet.hpp"

namespace plotd::scope {

using OpenOutlet = std::function<std::unique_ptr<Outlet>(const std::shared_ptr<Player>&)>;

// The outlet is opened for the first frame and stays open, since silence would park the spot at the
// centre. After a fault the next job opens it again.
AnyDevice make_live_device(const BeamSettings& beam, OpenOutlet open_outlet);

}  // namespace plotd::scope
