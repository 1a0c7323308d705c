#include "plotd/clients/plotctl/test_figures.hpp"

#include <fmt/core.h>

#include "plotd/protocol/base/strings.hpp"

namespace plotd::cli {
namespace {

void see_through(Client& client, std::uint64_t job) {
    const JobReport report = client.end(true);
    if (report.state != JobState::done) {
        client.cancel(job);
        throw DaemonError(Fault{.message = printable(report.reason)});
    }
}

}  // namespace

void draw_axes_figure(Client& client, const std::string& device, bool has_margins) {
    const std::uint64_t job = client.open(device, {{"page", has_margins ? "70x60" : "40x30"},
                                                   {"name", "test figure"},
                                                   {"whole", "on"},
                                                   {"centre", "on"}});
    client.polyline(std::array{0.0, 0.0, 20.0, 0.0, 20.0, 20.0, 0.0, 20.0, 0.0, 0.0});
    client.polyline(std::array{24.0, 20.0, 24.0, 8.0, 30.0, 8.0});
    client.polyline(std::array{24.0, 13.0, 28.0, 13.0});
    see_through(client, job);
}

// The upper row is drawn from left to right, in short hops. The lower one goes to and fro between
// its halves, in long ones.
void draw_contact_figure(Client& client, const std::string& device, int attempt) {
    constexpr int ticks = 10;
    constexpr double spacing = 3;
    constexpr double width = ticks * spacing;
    const double left = 42 + (width + 4) * (attempt % contact_figure_places);
    const std::uint64_t job = client.open(
        device,
        {{"page", fmt::format("{}x30", left + width)}, {"name", "test figure"}, {"whole", "on"}});
    const auto tick = [&](int place, double top) {
        const double x = left + (place + 0.5) * spacing;
        client.polyline(std::array{x, top, x, top + 10});
    };
    for (const double y : {5.0, 15.0, 25.0}) {
        client.polyline(std::array{left, y, left + width, y});
    }
    for (int i = 0; i < ticks; ++i) {
        tick(i, 5);
    }
    for (int i = 0; i < ticks; ++i) {
        tick(i / 2 + i % 2 * ticks / 2, 15);
    }
    see_through(client, job);
}

}  // namespace plotd::cli
