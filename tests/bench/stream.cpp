// Long jobs through the socket of a real daemon: their speed, and the daemon's memory.

#include <fcntl.h>
#include <fmt/format.h>

#include <cstdio>
#include <thread>

#include "bench.hpp"
#include "daemon_process.hpp"
#include "workloads.hpp"

namespace plotd::bench {
namespace {

constexpr std::size_t million = 1'000'000;

void send_walks(const DaemonProcess& daemon, const std::string& device,
                const std::vector<double>& walk, std::size_t times, double scale) {
    Client client = daemon.connect();
    client.open(device);
    client.projection(Matrix::scaling({scale, scale, 1}));
    for (std::size_t i = 0; i < times; ++i) {
        client.polyline(walk);
    }
    const JobReport job = client.end(true);
    if (job.vertices != times * million || (job.clipped != 0) != (scale == 1)) {
        throw Error(fmt::format("the daemon saw {} vertices", job.vertices));
    }
}

void carry_bare(std::string_view bytes, std::size_t times) {
    constexpr std::size_t piece = std::size_t{64} << 10;
    auto ends = socket_pair();
    const std::jthread reader([&] {
        std::vector<char> space(4 * piece);
        while (ends[1].read(space) != 0) {
        }
    });
    for (std::size_t i = 0; i < times; ++i) {
        for (std::size_t start = 0; start < bytes.size(); start += piece) {
            ends[0].write(bytes.substr(start, piece));
        }
    }
    ends[0] = {};
}

// The script does its own timing, so that starting Python does not count.
double seconds_from_python(const DaemonProcess& daemon, std::size_t times) {
    const std::string command = fmt::format("/usr/bin/python3 -B '{}/stream.py' '{}' {}",
                                            PLOTD_BENCH_SOURCE, daemon.folder().string(), times);
    if (std::system(command.c_str()) != 0) {
        throw Error("stream.py failed");
    }
    return std::stod(Descriptor::open(daemon.folder() / "seconds", O_RDONLY).read_all(100));
}

void to_null(const std::vector<double>& walk) {
    constexpr std::size_t times = 100;
    const std::string_view bytes(reinterpret_cast<const char*>(walk.data()),
                                 walk.size() * sizeof(double));
    const DaemonProcess daemon;
    Descriptor::open(daemon.folder() / "walk", O_WRONLY | O_CREAT).write(bytes);
    const std::vector<double> seconds = race(
        {[&] { carry_bare(bytes, times); }, [&] { send_walks(daemon, "null", walk, times, 1); }},
        5);
    const double python = seconds_from_python(daemon, times);
    const std::string what = "100 million vertices to `null`";
    report(what, seconds[1] * 1e3 / times, "ns/vertex");
    report(what + ": rate over a bare socket's", 100 * seconds[0] / seconds[1], "%", at_least(30));
    report(what + ": Python's rate over C++'s", 100 * seconds[1] / python, "%", at_least(50));
    report(what + ": the daemon's peak memory", daemon.peak_mebibytes(), "MiB", at_most(64));
}

// It does not wait for the disk, as plotd does.
void print_path(const std::filesystem::path& path, const std::vector<double>& walk,
                std::size_t times) {
    std::FILE* const file = std::fopen(path.c_str(), "w");
    for (std::size_t i = 0; i < times; ++i) {
        for (std::size_t k = 0; k < walk.size(); k += 2) {
            std::fprintf(file, " %.3f,%.3f", 105 * (1 + 0.7 * walk[k]),
                         148.5 * (1 - 0.7 * walk[k + 1]));
        }
    }
    std::fclose(file);
}

void to_svg(const std::vector<double>& walk) {
    constexpr std::size_t times = 10;
    const DaemonProcess daemon;
    std::array<double, 2> seconds{1e9, 1e9};
    for (int round = 0; round < 3; ++round) {
        const std::filesystem::path path = daemon.folder() / "path";
        seconds[0] = std::min(seconds[0], seconds_of([&] { print_path(path, walk, times); }));
        remove(path);  // or the disk would write it in plotd's time
        seconds[1] =
            std::min(seconds[1], seconds_of([&] { send_walks(daemon, "svg", walk, times, 0.7); }));
    }
    const std::string what = "10 million vertices to `svg`";
    report(what, seconds[1] * 1e3 / times, "ns/vertex");
    report(what + ": speed over an fprintf loop's", seconds[0] / seconds[1], "×", at_least(5));
    report(what + ": the daemon's peak memory", daemon.peak_mebibytes(), "MiB", at_most(64));
}

}  // namespace

void stream() {
    const std::vector<double> walk = drawing_workload(million);
    to_null(walk);
    to_svg(walk);
}

}  // namespace plotd::bench
