#include "plotd/daemon/machine/sleep_inhibitor.hpp"

#include <fcntl.h>
#include <systemd/sd-bus.h>

#include <mutex>
#include <system_error>
#include <thread>

#include "plotd/daemon/log/log.hpp"
#include "plotd/protocol/base/descriptor.hpp"

namespace plotd {
namespace {

struct LogindAnswer {
    Descriptor lock;      // logind holds the lock until this is closed
    std::string refusal;  // empty if there is no logind to ask
};

LogindAnswer ask_logind(const std::string& why) {
    sd_bus* opened = nullptr;
    if (sd_bus_open_system(&opened) < 0) {
        return {};
    }
    const std::unique_ptr<sd_bus, decltype(&sd_bus_close_unref)> bus(opened, sd_bus_close_unref);
    sd_bus_error error{};
    sd_bus_message* reply = nullptr;
    int lock = -1;
    LogindAnswer answer;
    if (sd_bus_call_method(bus.get(), "org.freedesktop.login1", "/org/freedesktop/login1",
                           "org.freedesktop.login1.Manager", "Inhibit", &error, &reply, "ssss",
                           "sleep", "plotd", why.c_str(), "block") >= 0 &&
        sd_bus_message_read(reply, "h", &lock) > 0) {
        answer.lock = Descriptor(::fcntl(lock, F_DUPFD_CLOEXEC, 0), "the sleep inhibitor");
    } else if (error.message != nullptr &&
               sd_bus_error_has_name(&error, SD_BUS_ERROR_SERVICE_UNKNOWN) == 0) {
        answer.refusal = error.message;
    }
    sd_bus_message_unref(reply);
    sd_bus_error_free(&error);
    return answer;
}

}  // namespace

// Shared with the thread that asks. That thread may outlive the inhibitor and even the log, so it
// touches nothing else once the lock is no longer wanted.
struct SleepInhibitor::Request {
    std::mutex mutex;
    bool is_wanted = true;
    Descriptor lock;
};

SleepInhibitor::SleepInhibitor(std::string why) : request_(std::make_shared<Request>()) {
    const auto ask = [request = request_, why = std::move(why)] {
        LogindAnswer answer = ask_logind(why);
        const std::lock_guard guard(request->mutex);
        if (!request->is_wanted) {
            return;
        }
        request->lock = std::move(answer.lock);
        if (!answer.refusal.empty()) {
            log::warning("the computer may suspend while {}. logind said: {}", why, answer.refusal);
        }
    };
    try {
        std::thread(ask).detach();
    } catch (const std::system_error& error) {
        log::warning("cannot ask logind to keep the computer awake: {}", error.what());
    }
}

SleepInhibitor::~SleepInhibitor() {
    const std::lock_guard guard(request_->mutex);
    request_->is_wanted = false;
    request_->lock = {};
}

}  // namespace plotd
