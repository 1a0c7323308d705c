#include "plotd/daemon/log/log.hpp"

#include <google/protobuf/stubs/common.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include "plotd/protocol/base/strings.hpp"

// From version 22 on, Protobuf logs through Abseil.
#if GOOGLE_PROTOBUF_VERSION < 4022000
#include <google/protobuf/stubs/logging.h>
#else
#include <absl/log/globals.h>
#endif

namespace plotd::log {
namespace {

// A client's bad message is answered to that client; Protobuf need not complain of it here.
void silence_protobuf() {
#if GOOGLE_PROTOBUF_VERSION < 4022000
    google::protobuf::SetLogHandler(nullptr);
#else
    absl::SetMinLogLevel(absl::LogSeverityAtLeast::kFatal);
#endif
}

}  // namespace

void start(const std::string& threshold) {
    spdlog::set_default_logger(spdlog::stderr_color_mt("plotd"));
    spdlog::set_pattern("%Y-%m-%d %H:%M:%S %^%l%$: %v");
    spdlog::set_level(spdlog::level::from_str(threshold));
    silence_protobuf();
}

bool is_verbose() {
    return spdlog::should_log(spdlog::level::debug);
}

void write(Level level, std::string_view message) {
    constexpr std::array levels{spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                                spdlog::level::err};
    spdlog::default_logger_raw()->log(spdlog::source_loc{},
                                      levels.at(static_cast<std::size_t>(level)),
                                      spdlog::string_view_t(printable(message)));
}

}  // namespace plotd::log
