// Hands a job's strokes to each of its devices, cut to what that device can reach.
#pragma once

#include "plotd/daemon/pipeline/tally.hpp"
#include "plotd/daemon/pipeline/window.hpp"
#include "plotd/drivers/driver.hpp"

namespace plotd {

// "3.2 mm of 4 segments lie beyond its reach and were cut"
std::string cut_warning(double millimetres, std::uint64_t segments);

class FanOut final : public PageSink {
public:
    struct Outcome {
        double cut_mm = 0;
        std::optional<double> seconds;
        std::vector<std::string> warnings;
    };

    // `reach` is the part of `page` that the output can take.
    void add(std::unique_ptr<Output> output, const Rect& reach, Size page);
    std::size_t size() const { return branches_.size(); }

    void select_pen(const Pen& pen) override;
    void draw(const Strokes& strokes) override;
    void frame(const Frame& frame) override;
    void flush();

    // Finishes every output, whatever becomes of the others, and then throws the first Error.
    void finish();

    const Tally& tally() const { return tally_; }

    // In the order in which they were added.
    Outcome outcome(std::size_t output) const;

private:
    struct Branch {
        std::unique_ptr<Output> output;
        std::optional<Window> reach;  // unset where the whole page is in reach
        Tally reached;
        bool has_pen = false;
    };

    std::vector<Branch> branches_;
    Pen pen_;
    Tally tally_;
    std::uint64_t frames_ = 0;
};

}  // namespace plotd
