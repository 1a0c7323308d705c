#include "plotd/drivers/gcode/device.hpp"

#include "plotd/drivers/gcode/instructions.hpp"
#include "plotd/drivers/pen_file.hpp"

namespace plotd::gcode {
namespace {

class FolderDevice final : public Device {
public:
    explicit FolderDevice(DeviceSetup& setup)
        : folder_(setup.folder()), settings_(Settings::read(setup.options)) {}

    Size default_page() const override { return settings_.bed.value_or(Device::default_page()); }

    std::unique_ptr<Output> open(const JobTicket& job) const override {
        return std::make_unique<PenFile<Instructions, Sheet>>(
            job.create_file(folder_, ".gcode"), settings_,
            Sheet(settings_, settings_.bed.value_or(job.page), job.page));
    }

private:
    std::filesystem::path folder_;
    Settings settings_;
};

}  // namespace

std::unique_ptr<Device> make_device(DeviceSetup& setup) {
    return std::make_unique<FolderDevice>(setup);
}

}  // namespace plotd::gcode
