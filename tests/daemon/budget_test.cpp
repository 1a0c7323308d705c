#include <fmt/format.h>

#include "expect_error.hpp"
#include "plotd/daemon/ink/device_pass.hpp"
#include "plotd/daemon/pipeline/layout_pass.hpp"
#include "plotd/daemon/render/rendering.hpp"
#include "plotd/daemon/spool/migrate/overlap_pairs.hpp"
#include "plotd/protocol/text/reader.hpp"

namespace plotd {
namespace {

// Runs a job through both passes. As their sink, it interrupts the job at the first strokes.
class ImpatientJob final : public StrokeSink {
public:
    explicit ImpatientJob(const Options& options, const Limits& limits = {})
        : setup_{{100, 100}, Rect::of({100, 100}), JobOptions::parse(options)},
          device_pass_(setup_.options, {limits, flag}, {*this}),
          layout_pass_(setup_, {limits, flag}, device_pass_) {}

    void send(std::string_view script) {
        ReadBuffer input(source_of(script));
        text::Reader reader(input, 1000);
        while (const std::optional<Command> command = reader.next()) {
            layout_pass_.run(std::get<DrawingCommand>(*command));
        }
    }

    void end() {
        while (layout_pass_.release()) {
        }
        device_pass_.release();
    }

    void select_pen(const Pen& /*pen*/) override {}
    void draw(const Strokes& strokes) override {
        points += strokes.size();
        batches += 1;
        flag = true;
    }

    std::atomic<bool> flag = false;
    std::size_t points = 0;
    int batches = 0;

private:
    PageSetup setup_;
    DevicePass device_pass_;
    LayoutPass layout_pass_;
};

// 10,000 lines that one command draws.
std::string mesh_of_lines() {
    std::string script = "mesh 1\n";
    for (int i = 0; i < 10'000; ++i) {
        script += fmt::format("points 1 {0}.1 {1}.1 0 {0}.5 {1}.4 0\nface 1 {2} {3}\n", i % 100,
                              i / 100, 2 * i, 2 * i + 1);
    }
    return script + "instance 1\n";
}

std::string comb_clip(int teeth) {
    std::string script = "clip begin\nmove 0 100\n";
    for (int i = 0; i < teeth; ++i) {
        script += fmt::format("draw {} 0\ndraw {} 100\n", 100.0 * (i + 0.5) / teeth,
                              100.0 * (i + 1) / teeth);
    }
    return script + "clip end\n";
}

const std::string dense_fill = "fill begin spacing=0.01\ncircle 50 50 45\nfill end\n";

TEST(JobBudget, NoStagePassesOnAnotherBatchOnceInterrupted) {
    const std::string lines = mesh_of_lines();
    const std::vector<std::pair<Options, std::string>> jobs{{{}, lines},
                                                            {{}, "translate 1 1\n" + lines},
                                                            {{{"fit", "on"}}, lines},
                                                            {{{"optimize", "on"}}, lines},
                                                            {{{"hidden-lines", "on"}}, lines},
                                                            {{}, dense_fill},
                                                            {{}, comb_clip(500) + dense_fill}};
    for (const auto& [options, script] : jobs) {
        ImpatientJob job(options);
        const auto run = [&job](const std::string& commands) {
            job.send(commands);
            job.end();
        };
        EXPECT_THROW(run(script), Interrupted);
        EXPECT_EQ(job.batches, 1);
        EXPECT_LT(job.points, 20'000);  // however many parts a clip region makes of a batch
    }
}

TEST(JobBudget, WhatWasGatheredIsNotWorkedOnOnceInterrupted) {
    for (const char* const option : {"fit", "centre", "optimize", "occlude", "hidden-lines"}) {
        ImpatientJob job(Options{{option, "on"}});
        job.send("circle 50 50 20\n");
        job.flag = true;
        EXPECT_THROW(job.end(), Interrupted) << option;
        EXPECT_EQ(job.batches, 0) << option;
    }
}

TEST(JobBudget, ShadingThatIsCutIntoPiecesCountsAsGathered) {
    std::string fence = "mesh 2\n";
    for (int i = 0; i < 50; ++i) {
        fence += fmt::format("points 2 {0}.1 0 1 {0}.6 0 1 {0}.3 99 1\nface 2 {1} {2} {3}\n", 2 * i,
                             3 * i, 3 * i + 1, 3 * i + 2);
    }
    ImpatientJob job({{"hidden-lines", "on"}}, {.gathered_vertices = 2000});
    job.send(
        "mesh 1\npoints 1 0 0 0 99 0 0 0 99 0\nface 1 0 1 2\ninstance 1 style=shaded "
        "light=1,0,0\n" +
        fence + "instance 2\n");
    EXPECT_THAT(error_of([&] { job.end(); }),
                HasSubstr("shading passes the limit gathered-vertices = 2000"));
}

TEST(JobBudget, AMeshThatWasInterruptedKeepsNothingHalfMade) {
    const std::atomic<bool> flag = true;
    const Budget interrupted({}, flag);
    Mesh mesh;
    mesh.append({.positions = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0},
                 .face_sizes = {4},
                 .indices = {0, 1, 2, 3}},
                Budget());
    EXPECT_THROW(mesh.faces(interrupted), Interrupted);
    EXPECT_THROW(mesh.all_edges(interrupted), Interrupted);
    EXPECT_EQ(mesh.faces(Budget()).triangles.size(), 2);
    EXPECT_EQ(mesh.all_edges(Budget()).points.size(), 5);
}

TEST(JobBudget, RenderingFinishesEveryOutputAndThenThrowsInterrupted) {
    struct SlowOutput final : Output {
        explicit SlowOutput(int& count) : finished(count) {}
        void select_pen(const Pen& /*pen*/) override {}
        void draw(const Strokes& /*strokes*/) override {}
        void finish() override {
            ++finished;
            throw Interrupted();
        }
        int& finished;
    };
    int finished = 0;
    const PageSetup setup{{100, 100}, Rect::of({100, 100})};
    const RenderTarget target{.ink = InkSupport::of<Output>(), .open_output = [&] {
                                  return std::make_unique<SlowOutput>(finished);
                              }};
    Rendering outputs(setup, Limits{}, {target, target});
    outputs.open();
    EXPECT_THROW(outputs.finish(), Interrupted);
    EXPECT_EQ(finished, 2);
}

TEST(Overlaps, TheirNumberIsBoundedByGatheredVertices) {
    Paths paths;
    for (int i = 0; i < 5000; ++i) {
        paths.add(std::array<PagePoint, 2>{{{0, 0}, {10, 0}}});
    }
    const Limits limits{.gathered_vertices = 10'000};
    EXPECT_THAT(error_of([&] { without_overlaps(paths, 0.1, limits, kept_by_pairs); }),
                HasSubstr("gathered-vertices = 10000"));
    EXPECT_EQ(without_overlaps(paths, 0.1, limits).size(), 1);
}

}  // namespace
}  // namespace plotd
