// A job for as long as its client is sending it.
#pragma once

#include "plotd/daemon/pipeline/fan_out.hpp"
#include "plotd/daemon/pipeline/pipeline.hpp"
#include "plotd/daemon/spool/spool.hpp"

namespace plotd {

// Belongs to its client's thread. After any Error, fail() is the only call left.
class Intake {
public:
    // Throws Error, leaving no job behind, for an unknown device or a bad option.
    Intake(Spool& spool, const Open& request);
    Intake(const Intake&) = delete;
    Intake& operator=(const Intake&) = delete;
    ~Intake();

    std::uint64_t id() const { return report_.job; }

    // Opens the devices' outputs.
    void start();

    void run(const DrawingCommand& command) { pipeline_.run(command); }

    // The client has paused: let what it has sent be seen.
    void flush() { outputs_.flush(); }

    // Returns when all that was sent is safely on disk.
    Synced sync();

    // Both complete the outputs with what has been drawn.
    JobReport end();
    JobReport fail(const std::string& reason);

private:
    JobReport finish(JobState state, const std::string& reason);

    Spool& spool_;
    std::vector<NamedDevice> devices_;
    JobOptions options_;
    Size page_;
    FanOut outputs_;
    Pipeline pipeline_;
    JobReport report_;
};

}  // namespace plotd
