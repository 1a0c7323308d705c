// The device that draws nothing, for when a job's counts are all that is wanted.
#include "plotd/drivers/driver.hpp"

namespace plotd::null {
namespace {

class NullOutput final : public Output, public SeedSink {
public:
    void select_pen(const Pen& /*pen*/) override {}
    void draw(const Strokes& /*strokes*/) override {}
    void seed(const Seed& /*seed*/) override {}
    void finish() override {}
    bool shows_frames() const override { return true; }
};

// A display that shows nothing. It takes seed fills so that it refuses no drawing, but gets other
// fills as hatching, which is then counted.
class NullDevice final : public DisplayDevice {
public:
    InkSupport ink_support(Size /*page*/) const override { return InkSupport::of<NullOutput>(); }

    std::unique_ptr<Output> open(const JobContext& /*job*/) const override {
        return std::make_unique<NullOutput>();
    }
};

AnyDevice make_device(DeviceSetup& setup) {
    if (!setup.target.empty()) {
        throw Error("the null driver takes no target");
    }
    return std::make_shared<NullDevice>();
}

}  // namespace

extern const Driver driver{"null", no_options, make_device};

}  // namespace plotd::null
