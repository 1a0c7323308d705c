// Runs other programs.
#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <vector>

#include "plotd/protocol/base/descriptor.hpp"

namespace plotd {

// A limit that is lower already stays.
struct ChildLimits {
    unsigned seconds;
    std::uint64_t memory_bytes;
    std::uint64_t file_bytes;
};

struct ChildCommand {
    std::vector<std::string> words;
    std::filesystem::path folder;        // for the files `out` and `err` that it writes
    std::vector<std::string> variables;  // KEY=VALUE each
    bool inherits_variables = true;
    std::optional<ChildLimits>
        limits;  // with these, it runs in the folder, and dies with its parent
};

struct ChildOutcome {
    enum class Kind { succeeded, failed, not_found, killed };

    Kind kind;
    std::string out;
    std::string errors;
};

// The program is killed if it still runs when this is destroyed.
class ChildProcess {
public:
    // Without an `input`, it reads nothing.
    explicit ChildProcess(ChildCommand command, const Descriptor& input = {});
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess();

    pid_t id() const { return id_; }

    // `check` is called every few milliseconds meanwhile, and may throw.
    ChildProcess& wait(const std::function<void()>& check = {});

    // After wait().
    ChildOutcome outcome() const;

private:
    std::filesystem::path folder_;
    pid_t id_;
    std::optional<int> status_;
};

// The one beside this program is of the same version; else the PATH decides.
std::string program_beside_this(const std::string& name);

}  // namespace plotd
