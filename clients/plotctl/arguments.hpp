// plotctl's command line, parsed.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "plotd/clients/plotctl/lettering.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"
#include "plotd/protocol/command.hpp"

namespace plotd::cli {

// Exit status 2, where any other Error is 1.
class UsageError : public Error {
public:
    using Error::Error;
};

struct Listening {
    std::optional<std::uint16_t> port;  // else a pseudo-terminal
    std::string link;
    double idle_seconds = 5;
    bool is_once = false;
};

struct Arguments {
    int (*command)(const Arguments&) = nullptr;
    std::string socket;
    bool json = false;

    std::string input;
    std::string output;
    std::vector<std::string> devices;
    bool wait = false;
    bool asks = true;            // on a terminal, when a job stops
    bool takes_partial = false;  // `export` writes a drawing that broke off
    Size device_page{210, 297};  // for `encode`, which has no daemon to ask
    Listening listening;
    Lettering lettering;
    ReadOptions reading;
    Options job_options;
    Options driver_options;

    bool scan = false;
    bool tests_pen_width = false;
    bool lists_dry_runs = false;
    JobRequest job_request;
    DeviceRequest device_request;
};

// Or the exit status, where the help or a mistake has been printed.
std::variant<Arguments, int> parse_arguments(int argc, char** argv);

}  // namespace plotd::cli
