// The daemon's log, on standard error. A message is always one line, whatever text went into it.
#pragma once

#include <fmt/format.h>

#include <string>

namespace plotd::log {

enum class Level { debug, info, warning, error };

// `threshold` is a level's name, or "off".
void start(const std::string& threshold);

bool is_verbose();
void write(Level level, std::string_view message);

template <class... Args>
void debug(fmt::format_string<Args...> format, Args&&... args) {
    if (is_verbose()) {
        write(Level::debug, fmt::format(format, std::forward<Args>(args)...));
    }
}

template <class... Args>
void info(fmt::format_string<Args...> format, Args&&... args) {
    write(Level::info, fmt::format(format, std::forward<Args>(args)...));
}

template <class... Args>
void warning(fmt::format_string<Args...> format, Args&&... args) {
    write(Level::warning, fmt::format(format, std::forward<Args>(args)...));
}

template <class... Args>
void error(fmt::format_string<Args...> format, Args&&... args) {
    write(Level::error, fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace plotd::log
