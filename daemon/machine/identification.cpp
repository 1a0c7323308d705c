#include "plotd/daemon/machine/identification.hpp"

#include "plotd/daemon/machine/protocol_runner.hpp"
#include "plotd/drivers/kit/link/identify.hpp"

namespace plotd {

DeviceReport identify_port(const std::string& target, const MakeLink& make_link) {
    for (const unsigned baud : usual_bauds) {
        const LinkSettings settings{target, baud};
        if (settings.is_printer_port()) {
            break;
        }
        ProtocolRunner runner(settings, make_link);
        runner.open(target);
        std::optional<Identity> found =
            runner.run([&] { return identify_machine(runner.io(), baud); });
        runner.close();
        if (found) {
            found->uri.target = target;
            if (!settings.is_tcp() && found->needs_baud) {
                found->uri.options["baud"] = std::to_string(baud);
            }
            return {.driver = found->uri.driver,
                    .state = found->is_busy ? "busy" : "found",
                    .uri = to_string(found->uri),
                    .note = found->said,
                    .is_machine = true};
        }
    }
    return {.state = "unknown"};
}

}  // namespace plotd
