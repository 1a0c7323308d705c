// The pseudo-terminal that stands for a board's USB serial port.
#pragma once

#include <string>

namespace runner {

class Terminal {
public:
    Terminal();
    ~Terminal();
    Terminal(const Terminal&) = delete;
    Terminal& operator=(const Terminal&) = delete;

    const std::string& path() const { return path_; }

    // Whether a program has opened the port since the last call.
    bool was_opened() const;

    // Neither call waits. What is written while no program has the port open is lost.
    std::string read() const;
    void write(const std::string& bytes) const;

private:
    int master_;
    int openings_;
    std::string path_;
};

}  // namespace runner
