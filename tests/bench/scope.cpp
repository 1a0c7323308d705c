// What a frame costs, and whether a display keeps up beside a busy job.
#include <fmt/format.h>
#include <sys/wait.h>

#include <csignal>
#include <thread>

#include "bench.hpp"
#include "daemon_process.hpp"
#include "plotd/daemon/ink/device_pass.hpp"
#include "plotd/daemon/pipeline/pipeline.hpp"
#include "plotd/daemon/process.hpp"
#include "plotd/drivers/scope/screen.hpp"
#include "workloads.hpp"

namespace plotd::bench {
namespace {

constexpr std::size_t frame_segments = 2000;
constexpr Size screen_page{200, 200};

class SweepMaker final : public scope::Screen {
public:
    SweepMaker() : Screen({.page = screen_page}) {
        TableReader options(scope::option_table(), {{"rate", "192000"}, {"channels", "3"}});
        beam_ = scope::BeamSettings::read(options);
    }

private:
    void show(scope::Picture picture, const Frame& /*frame*/) override {
        scope::make_sweep(std::move(picture), beam_, page(), job().budget);
    }
    void close() override {}

    scope::BeamSettings beam_;
};

// The edges of a torus, each sent on its own.
VertexBatch torus_edges() {
    const auto corner = [](int i, int j) {
        const Direction round = direction_at(9 * i);
        const Direction tube = direction_at(14.4 * (j % 25));
        return Point{(2 + tube.cos) * round.cos, (2 + tube.cos) * round.sin, tube.sin};
    };
    VertexBatch edges;
    for (int i = 0; i < 40; ++i) {
        for (int j = 0; j < 25; ++j) {
            for (const Point& next : {corner(i + 1, j), corner(i, j + 1)}) {
                edges.add(Action::move, corner(i, j));
                edges.add(Action::draw, next);
            }
        }
    }
    return edges;
}

VertexBatch loose_dashes() {
    const std::vector<double> xy = scatter_workload(frame_segments);
    VertexBatch dashes;
    for (std::size_t i = 0; i < xy.size(); i += 2) {
        dashes.add(Action::move, {xy[i], xy[i + 1]});
        dashes.add(Action::draw, {xy[i] + 0.05, xy[i + 1] + 0.03});
    }
    return dashes;
}

const SetProjection frame_projection{Perspective{50, 1, 20}};
const Transform frame_view{Matrix::look_at({0, -4, 4.5}, {})};

void measure_frame(const std::string& what, const VertexBatch& segments) {
    SweepMaker screen;
    DevicePass device_pass({}, {}, {screen, &screen});
    Pipeline pipeline(screen_page, {}, {}, device_pass);
    pipeline.run(frame_projection);
    pipeline.run(frame_view);
    const auto draw_frame = [&] {
        pipeline.run(segments.view());
        pipeline.run(Frame{});
    };
    report(fmt::format("scope: a frame of 2,000 {}, in a 60 Hz period", what),
           100 * 60 * race({draw_frame}, 200)[0], "%", at_most(10));
}

// A JACK server of our own, which takes samples at a real card's pace.
class DummyCard {
public:
    DummyCard() {
        ::setenv("JACK_DEFAULT_SERVER", "plotd-bench", 1);
        ::setenv("JACK_NO_START_SERVER", "1", 1);
        id_ = ::fork();
        if (id_ == 0) {
            ::execlp(
                "sh", "sh", "-c",
                "exec jackd -r -n plotd-bench -d dummy -r 192000 -p 4096 -C 0 -P 3 >/dev/null 2>&1",
                nullptr);
            ::_exit(1);
        }
        if (std::system("jack_wait -w -t 10 >/dev/null 2>&1") != 0) {
            throw Error("jackd did not start");
        }
    }
    DummyCard(const DummyCard&) = delete;
    DummyCard& operator=(const DummyCard&) = delete;

    ~DummyCard() {
        ::kill(id_, SIGTERM);
        ::waitpid(id_, nullptr, 0);
    }

private:
    pid_t id_ = 0;
};

}  // namespace

void scope_minute() {
    const DummyCard card;
    const DaemonProcess daemon({"scope=scope:audio/system?rate=192000&channels=3"});
    const std::jthread busy([&](const std::stop_token& stop) {
        const std::vector<double> walk = drawing_workload(1'000'000);
        Client client = daemon.connect();
        while (!stop.stop_requested()) {
            client.projection(Matrix::scaling({0.7, 0.7, 1}));
            client.polyline(walk);
            std::filesystem::remove(client.end().files.at(0));
        }
    });
    Client client = daemon.connect();
    const double seconds = seconds_of([&] {
        client.open("scope");
        client.command(frame_projection);
        client.command(frame_view);
        for (int frame = 0; frame < 3600; ++frame) {
            client.rotate(1, {1, 1, 0});
            for (int ring = 0; ring < 4; ++ring) {
                client.rotate(90, {0, 1, 0});
                client.circle(0.5, 0, 1.5);
            }
            client.frame();
        }
        client.end(true);
    });
    report("scope: 3,600 frames through JACK beside a busy SVG job", seconds, "s");
    report("scope: underruns in that time", static_cast<double>(client.status().underruns), "",
           at_most(0));
}

// Half of the changes come while a job animates, and half on the picture that it leaves.
void scope_settings() {
    const DummyCard card;
    const DaemonProcess daemon({"scope=scope:audio/system?rate=192000&channels=3"});
    Client artist = daemon.connect();
    Client owner = daemon.connect();
    const auto draw_frame = [&] {
        artist.rotate(1, {1, 1, 0});
        artist.command(torus_edges().view());
        artist.frame();
    };
    double slowest = 0;
    const auto change = [&](int count) {
        const double share = count / 100.0;
        const auto changes = std::to_array<std::pair<const char*, double>>({
            {"gain", 0.5 + share / 3},
            {"offset-x", share / 10},
            {"rotation", 180 * share},
            {"invert-y", count / 6 % 2},
            {"refresh", 50 + 50 * share},
            {"coupling-hz", 5 * share},
        });
        const auto& [key, value] = changes.at(static_cast<std::size_t>(count) % changes.size());
        const DeviceRequest request{.verb = DeviceRequest::Verb::set,
                                    .device = "scope",
                                    .settings = {{key, fmt::to_string(value)}}};
        slowest = std::max(slowest, seconds_of([&] { owner.ask<DeviceReport>(request); }));
        std::this_thread::sleep_for(std::chrono::milliseconds(50));  // as a hand on a slider
    };
    artist.open("scope");
    artist.command(frame_projection);
    artist.command(frame_view);
    draw_frame();
    artist.sync();
    std::jthread animation([&](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
            draw_frame();
            artist.sync();
        }
        artist.end(true);
    });
    for (int count = 0; count < 100; ++count) {
        if (count == 50) {
            animation.request_stop();
            animation.join();
        }
        change(count);
    }
    report("scope: underruns in 100 changes of setting, through JACK",
           static_cast<double>(owner.status().underruns), "", at_most(0));
    report("scope: the slowest of those changes", 1000 * slowest, "ms");
}

void scope_frames() {
    prepare_process();  // as the daemon does
    measure_frame("edges of a mesh", torus_edges());
    measure_frame("loose dashes", loose_dashes());
}

}  // namespace plotd::bench
