#include "plotd/clients/plotctl/progress_bar.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "plotd/clients/plotctl/print.hpp"

namespace plotd::cli {
namespace {

// A line that reached the last column would wrap, and could not be redrawn.
std::size_t usable_columns() {
    winsize size{};
    return (::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col : 80) -
           1;
}

}  // namespace

ProgressBar::ProgressBar() : is_terminal_(::isatty(STDERR_FILENO) != 0) {}

void ProgressBar::show(const JobReport& report) {
    const double share = std::clamp(report.progress, 0.0, 1.0);
    std::string line = fmt::format("{:3.0f}%  {} left", 100 * share, duration(report.remaining_s));
    const std::size_t columns = usable_columns();
    if (columns >= line.size() + 8) {
        const std::size_t width = std::min<std::size_t>(30, columns - line.size() - 3);
        const auto filled = static_cast<std::size_t>(share * static_cast<double>(width));
        line = fmt::format("[{}{}] {}", std::string(filled, '#'), std::string(width - filled, '-'),
                           line);
    }
    const auto tenth = static_cast<int>(share * 10);
    if (is_terminal_) {
        fmt::print(stderr, "\r{}\x1b[K", line.substr(0, columns));
    } else if (std::exchange(tenth_, tenth) != tenth) {
        fmt::print(stderr, "{}\n", line);
    }
}

void ProgressBar::clear() const noexcept {
    std::fputs(is_terminal_ ? "\r\x1b[K" : "", stderr);
}

}  // namespace plotd::cli
