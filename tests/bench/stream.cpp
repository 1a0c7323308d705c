// Long jobs through the socket of a real daemon: their speed, and the daemon's memory.

#include <fmt/core.h>

#include "bench.hpp"
#include "daemon_process.hpp"
#include "workloads.hpp"

namespace plotd::bench {
namespace {

void measure(const std::string& device, std::size_t millions) {
    const std::vector<double> million = drawing_workload(1'000'000);
    const DaemonProcess daemon;
    Client client = daemon.connect();
    JobReport job;
    const double seconds = seconds_of([&] {
        client.open(device);
        client.projection(Matrix::scaling({0.7, 0.7, 1}));
        for (std::size_t i = 0; i < millions; ++i) {
            client.polyline(million);
        }
        job = client.end(true);
    });
    if (job.vertices != millions * 1'000'000 || job.clipped != 0) {
        throw Error(fmt::format("the daemon saw {} vertices", job.vertices));
    }
    const std::string what = fmt::format("{} million vertices to `{}`", millions, device);
    report(what, seconds * 1e3 / static_cast<double>(millions), "ns/vertex");
    report(what + ": the daemon's peak memory", daemon.peak_mebibytes(), "MiB", at_most(64));
}

}  // namespace

void stream() {
    measure("null", 100);
    measure("svg", 10);
}

}  // namespace plotd::bench
