// What a daemon costs while it is idle, and how soon it answers.

#include <algorithm>
#include <thread>

#include "bench.hpp"
#include "daemon_process.hpp"
#include "workloads.hpp"

namespace plotd::bench {
namespace {

// In microseconds, from the shortest to the longest.
std::vector<double> round_trips(const std::function<void()>& trip) {
    std::vector<double> times(20'000);
    std::ranges::generate(times, [&] { return 1e6 * seconds_of(trip); });
    std::ranges::sort(times);
    return times;
}

double percentile(const std::vector<double>& sorted, std::size_t per_cent) {
    return sorted[sorted.size() * per_cent / 100];
}

double median_echo() {
    auto ends = socket_pair();
    const std::jthread echo([&] {
        std::array<char, 64> bytes{};
        while (const std::size_t count = ends[1].read(bytes)) {
            ends[1].write({bytes.data(), count});
        }
    });
    std::array<char, 64> bytes{};
    const std::vector<double> times = round_trips([&] {
        ends[0].write("status\n");
        ends[0].read(bytes);
    });
    ends[0] = {};
    return percentile(times, 50);
}

}  // namespace

void latency() {
    using namespace std::chrono_literals;
    const DaemonProcess daemon;
    Client client = daemon.connect();
    std::this_thread::sleep_for(1s);
    const double wakings = daemon.wakings();
    std::this_thread::sleep_for(5s);
    report("an idle daemon: wakings in five seconds", daemon.wakings() - wakings, "", at_most(0));
    report("an idle daemon: memory", daemon.peak_mebibytes(), "MiB", at_most(20));

    // A round trip depends on whether the scheduler keeps both ends on one core, so each has
    // several tries.
    const auto ask = [&] { client.status(); };
    double echo = 1e9;
    double idle = 1e9;
    for (int round = 0; round < 5; ++round) {
        echo = std::min(echo, median_echo());
        idle = std::min(idle, percentile(round_trips(ask), 50));
    }
    report("status: the median round trip", idle, "µs");
    report("status: that over a bare socket echo's", idle / echo, "×", at_most(3));

    const std::vector<double> walk = drawing_workload(100'000);
    Client flooder = daemon.connect();
    flooder.open("null");
    flooder.projection(Matrix::scaling({1, 1, 1}));
    const std::jthread flood([&](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
            flooder.polyline(walk);
        }
    });
    report("status: the 99th percentile while another client floods",
           percentile(round_trips(ask), 99), "µs");
}

}  // namespace plotd::bench
