#include "plotd/drivers/hpgl/device.hpp"

#include "plotd/drivers/hpgl/instructions.hpp"
#include "plotd/drivers/pen_file.hpp"

namespace plotd::hpgl {
namespace {

class FolderDevice final : public Device {
public:
    explicit FolderDevice(DeviceSetup& setup)
        : folder_(setup.folder()), settings_(Settings::read(setup)) {}

    Size default_page() const override { return settings_.default_page(); }

    std::unique_ptr<Output> open(const JobTicket& job) const override {
        return std::make_unique<PenFile<Instructions, Sheet>>(
            job.create_file(folder_, ".hpgl"), settings_,
            Sheet(settings_, settings_.paper_for(job.page), job.page));
    }

private:
    std::filesystem::path folder_;
    Settings settings_;
};

}  // namespace

std::unique_ptr<Device> make_device(DeviceSetup& setup) {
    return std::make_unique<FolderDevice>(setup);
}

}  // namespace plotd::hpgl
