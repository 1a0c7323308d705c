#include "plotd/drivers/null/device.hpp"

namespace plotd::null {
namespace {

class NullOutput final : public Output {
public:
    void select_pen(const Pen& /*pen*/) override {}
    void draw(const Strokes& /*strokes*/) override {}
    void finish() override {}
    bool shows_frames() const override { return true; }
};

class NullDevice final : public Device {
public:
    // It stands in for other devices when a job is replayed, so it refuses nothing.
    Inking inking(Size /*page*/) const override { return {.takes_seeds = true}; }

    bool needs_journal() const override { return false; }

    std::unique_ptr<Output> open(const JobContext& /*job*/) const override {
        return std::make_unique<NullOutput>();
    }
};

}  // namespace

std::unique_ptr<Device> make_device(DeviceSetup& setup) {
    if (!setup.target.empty()) {
        throw Error("the null driver takes no target");
    }
    return std::make_unique<NullDevice>();
}

}  // namespace plotd::null
