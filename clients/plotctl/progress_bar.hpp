// Shows a plot's progress on standard error.
#pragma once

#include "plotd/protocol/reply.hpp"

namespace plotd::cli {

// On a terminal it redraws one line. Elsewhere it adds a line for each tenth.
class ProgressBar {
public:
    ProgressBar();
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;

    // Whatever is printed next, such as an error, starts on a line of its own.
    ~ProgressBar() { clear(); }

    void show(const JobReport& report);
    void clear() const noexcept;

private:
    bool is_terminal_;
    int tenth_ = -1;
};

}  // namespace plotd::cli
