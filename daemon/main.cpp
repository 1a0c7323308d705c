#include "plotd/daemon/command_line.hpp"

int main(int argc, char** argv) {
    return plotd::run_daemon(argc, argv, plotd::make_port_link);
}
