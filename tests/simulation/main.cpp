// plotd, with every machine on a simulated clock. It is for the tests, and is not installed.

#include "plotd/daemon/command_line.hpp"
#include "simulated_link.hpp"

int main(int argc, char** argv) {
    return plotd::run_daemon(argc, argv, plotd::make_simulated_link);
}
