// A clock. It sends one frame a second, and the display repeats each until the next.
//
//     example-clock DEVICE [SECONDS]
#include <chrono>
#include <ctime>
#include <iostream>
#include <plotd/client.hpp>
#include <thread>

namespace {

// A stroke through these points, which are given for twelve o'clock.
void draw_turned(plotd::Canvas& plot, double turns, std::initializer_list<double> points) {
    plot.push();
    plot.rotate(360 * turns);
    plot.polyline(points);
    plot.pop();
}

void draw_clock(plotd::Canvas& plot, const std::tm& time) {
    plot.command(plotd::SelectPen{.number = 1, .intensity = 0.5});
    plot.circle(0, 0, 95);
    for (int hour = 0; hour < 12; ++hour) {
        draw_turned(plot, hour / 12.0, {0, -90, 0, hour % 3 == 0 ? -72.0 : -82.0});
    }
    const double minutes = time.tm_min + time.tm_sec / 60.0;
    plot.pen(2);
    draw_turned(plot, (time.tm_hour + minutes / 60) / 12, {0, 0, 6, -15, 0, -50, -6, -15, 0, 0});
    draw_turned(plot, minutes / 60, {0, 0, 4, -20, 0, -78, -4, -20, 0, 0});
    draw_turned(plot, time.tm_sec / 60.0, {0, 15, 0, -86});
}

}  // namespace

int main(int argc, char** argv) try {
    using Clock = std::chrono::system_clock;
    const double seconds = argc > 2 ? std::stod(argv[2]) : 1e18;

    plotd::Client plot = plotd::connect();
    plot.open(argc > 1 ? argv[1] : "", {{"page", "200x200"}, {"name", "Clock"}});
    plot.translate(100, 100);
    const std::time_t start = Clock::to_time_t(Clock::now());
    for (std::time_t now = start; static_cast<double>(now - start) < seconds; ++now) {
        std::this_thread::sleep_until(Clock::from_time_t(now));
        draw_clock(plot, *std::localtime(&now));
        plot.frame();
    }
    for (const std::string& file : plot.end(true).files) {
        std::cout << file << '\n';
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
