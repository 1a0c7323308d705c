#include "plotd/drivers/driver.hpp"

namespace plotd {

const OptionTable& no_options() {
    static const OptionTable none;
    return none;
}

std::filesystem::path DeviceSetup::folder() const {
    if (target.empty()) {
        throw Error("the URI needs a folder after the colon");
    }
    std::error_code ignored;
    const std::filesystem::file_status status = std::filesystem::status(target, ignored);
    if (exists(status) && !is_directory(status)) {
        throw Error(target + " is not a folder");
    }
    return std::filesystem::absolute(target).lexically_normal();
}

}  // namespace plotd
