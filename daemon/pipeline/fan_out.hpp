// Hands a job's strokes to each of its devices, cut to what that device can reach.
#pragma once

#include "plotd/daemon/pipeline/tally.hpp"
#include "plotd/daemon/pipeline/window.hpp"
#include "plotd/drivers/driver.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd {

class FanOut final : public PageSink {
public:
    void add(std::string device, std::unique_ptr<Output> output, Size page);

    void select_pen(const Pen& pen) override;
    void draw(const Strokes& strokes) override;
    void flush();

    // Finishes every output, whatever becomes of the others, and then throws the first Error.
    void finish();

    // Fills in the lengths, what was cut, and the warnings.
    void describe(JobReport& report) const;

private:
    struct Branch {
        std::string device;
        std::unique_ptr<Output> output;
        std::optional<Window> reach;  // unset where the whole page is in reach
        Tally reached;
        bool has_pen = false;
    };

    std::vector<Branch> branches_;
    Pen pen_;
    Tally tally_;
};

}  // namespace plotd
