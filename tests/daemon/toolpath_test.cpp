#include "plotd/daemon/spool/toolpath.hpp"

#include "expect_error.hpp"
#include "plotd/daemon/spool/checkpoint.hpp"
#include "test_folder.hpp"

namespace plotd {
namespace {

// Dashes of 1 mm, with the pen changing after each 3000.
std::uint64_t write_dashes(const std::filesystem::path& path, int count) {
    ToolpathWriter writer(path, "job", [](std::size_t) {});
    for (int i = 0; i < count; ++i) {
        if (i % 3000 == 0) {
            writer.select_pen(
                {.number = static_cast<std::uint32_t>(i / 3000 + 1), .label = "é", .speed = 7});
        }
        writer.draw({std::array{PagePoint{0, 1.0 * i}, PagePoint{1, 1.0 * i}},
                     std::array{Action::move, Action::draw}});
    }
    writer.sync();
    EXPECT_NEAR(writer.last_mark(), count * (1 + stroke_mark), 1e-6);
    return writer.length();
}

TEST(Toolpaths, CanBeEnteredAtAnyStrokeWithItsPen) {
    const TestFolder folder;
    const std::uint64_t length = write_dashes(folder.path() / "t", 10'000);
    for (const int dash : {0, 2047, 2048, 2999, 3000, 9999}) {
        ToolpathReader reader(folder.path() / "t", "job");
        reader.skip_to(dash * (1 + stroke_mark) + 0.5, length);
        const ToolpathBlock& block = *reader.next(length);
        EXPECT_LE(block.points.front().y, dash);
        EXPECT_GE(block.points.back().y, dash);
        EXPECT_NEAR(block.start.mark, block.points.front().y * (1 + stroke_mark), 1e-6);
        EXPECT_EQ(
            block.pen,
            (Pen{.number = static_cast<std::uint32_t>(dash / 3000 + 1), .label = "é", .speed = 7}));
    }
}

TEST(Toolpaths, AreRefusedWhereverTheyAreCutOrDamaged) {
    const TestFolder folder;
    const std::uint64_t length = write_dashes(folder.path() / "t", 3);
    const std::string whole = folder.read("t");
    for (std::size_t at = 0; at < whole.size(); ++at) {
        std::string flipped = whole;
        flipped[at] ^= 0x10;
        for (const std::string& bytes : {whole.substr(0, at), flipped}) {
            const std::string path = folder.write("bad", bytes);
            EXPECT_THROW(ToolpathReader(path, "job").next(length), Error) << at;
        }
    }
    EXPECT_THAT(error_of([&] { ToolpathReader(folder.path() / "t", "another"); }),
                HasSubstr("not the toolpath of this job"));
}

TEST(Toolpaths, TakeNoMoreAfterAWriteHasFailed) {
    const TestFolder folder;
    bool is_full = true;
    ToolpathWriter writer(folder.path() / "t", "job", [&](std::size_t) {
        if (std::exchange(is_full, false)) {
            throw Error("full");
        }
    });
    for (int attempt = 0; attempt < 2; ++attempt) {
        writer.draw({std::array<PagePoint, 2>{}, std::array{Action::move, Action::draw}});
        EXPECT_THROW(writer.flush(), Error);
    }
    EXPECT_EQ(writer.length(), 0U);
}

TEST(Checkpoints, FallBackToTheLastSyncedOneWhateverIsTorn) {
    const TestFolder folder;
    const std::filesystem::path path = folder.path() / "c";
    write_checkpoint(path, "job", {10.5, 1});
    write_checkpoint(path, "job", {20.5, 2});
    EXPECT_EQ(read_checkpoint(path, "job"), (Checkpoint{20.5, 2}));
    std::string bytes = folder.read("c");
    bytes[20] ^= 1;
    EXPECT_EQ(read_checkpoint(folder.write("c", bytes), "job"), (Checkpoint{20.5, 2}));
    bytes[2 * 4096 + 20] ^= 1;
    EXPECT_EQ(read_checkpoint(folder.write("c", bytes), "job"), (Checkpoint{10.5, 1}));
}

TEST(Checkpoints, BelongToOneJob) {
    const TestFolder folder;
    write_checkpoint(folder.path() / "c", "old", {10.5, 1});
    EXPECT_EQ(read_checkpoint(folder.path() / "c", "new"), std::nullopt);
}

}  // namespace
}  // namespace plotd
