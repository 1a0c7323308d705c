#include "expect_error.hpp"
#include "plotd/daemon/spool/journal.hpp"
#include "test_folder.hpp"

namespace plotd {
namespace {

TEST(Journals, KeepEveryWholeRecordWhereverTheyAreTorn) {
    const TestFolder folder;
    JournalWriter writer(folder.path() / "whole", Open{{"svg"}, {{"page", "a4"}}},
                         [](std::size_t) {});
    std::vector<std::uint64_t> ends{writer.length()};
    const std::vector<double> numbers{1, 2, 3, 4};
    for (const DrawingCommand& command :
         std::vector<DrawingCommand>{Vertices{2, numbers}, Close{}, SelectPen{2}}) {
        writer.append(command);
        writer.flush();
        ends.push_back(writer.length());
    }
    const std::string bytes = folder.read("whole");
    for (std::size_t cut = ends.front(); cut <= bytes.size(); ++cut) {
        const std::uint64_t whole = *std::prev(std::ranges::upper_bound(ends, cut));
        ASSERT_EQ(repair_journal(folder.write("torn", bytes.substr(0, cut))), whole);
        ASSERT_EQ(
            repair_journal(folder.write("zeroed", bytes.substr(0, whole) + std::string(cut, '\0'))),
            whole);
    }
    EXPECT_EQ(JournalReader(folder.path() / "torn").read_open().options.at("page"), "a4");
    EXPECT_THAT(error_of([&] { repair_journal(folder.write("later", "plotd journal 2\n")); }),
                HasSubstr("version"));
}

}  // namespace
}  // namespace plotd
