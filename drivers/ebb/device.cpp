#include "plotd/drivers/ebb/device.hpp"

#include "plotd/drivers/ebb/controller.hpp"

namespace plotd::ebb {
namespace {

class EbbDevice final : public Device {
public:
    explicit EbbDevice(Settings settings) : settings_(std::move(settings)) {}

    Size default_page() const override { return settings_.bed; }
    std::optional<Rect> reach(Size page) const override { return Sheet(settings_, page).reach(); }
    std::optional<MotionModel> motion(Size page) const override { return settings_.motion(page); }
    const LinkSettings* link() const override { return &settings_.link; }

    std::unique_ptr<Output> open(const JobContext& /*job*/) const override {
        throw Error("an EBB has no file format");
    }

    std::unique_ptr<Controller> make_controller(ProtocolIo& io,
                                                Calibration& /*calibration*/) const override {
        return ebb::make_controller(settings_, io);
    }

private:
    Settings settings_;
};

}  // namespace

std::unique_ptr<Device> make_device(DeviceSetup& setup) {
    return make_device_from(Settings::read(setup));
}

std::unique_ptr<Device> make_device_from(Settings settings) {
    return std::make_unique<EbbDevice>(std::move(settings));
}

}  // namespace plotd::ebb
