// Reads ahead through a job that is being plotted, for its time and for what is out of reach.
#pragma once

#include "plotd/daemon/machine/toolpath.hpp"
#include "plotd/drivers/kit/link/protocol_io.hpp"
#include "plotd/drivers/kit/motion/estimator.hpp"

namespace plotd {

class Survey {
public:
    Survey(const SharedJob& job, const Device& device);

    // Reads at least one record, and more until `budget` is spent. True if there is more to read
    // now.
    bool advance(Duration budget);

    // Fills in the estimates, the progress and what is cut, for a pen that has come to `mark`.
    void describe(Part& part, Mark mark) const;

private:
    Toolpath toolpath_;
    Estimator estimator_;
    bool has_ended_ = false;
};

}  // namespace plotd
