#include "plotd/daemon/jobs/states.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <fstream>
#include <set>
#include "source_folder.hpp"

namespace plotd {
namespace {

TEST(JobStates, NeverChangeOnceTheJobIsOver) {
    for (const Transition& row : transitions()) {
        EXPECT_TRUE(std::ranges::none_of(row.from, is_finished));
    }
    Part part{.state = JobState::held};
    EXPECT_THROW(apply_event(part, JobEvent::complete), std::logic_error);
}

// The diagram leaves out the ways to fail and to be cancelled, which start from every state.
TEST(JobStates, AreThoseOfTheDiagramInTheManual) {
    std::set<std::string> in_table;
    for (const Transition& row : transitions()) {
        for (const JobState from : row.from) {
            if (from != row.to && row.event != JobEvent::fail && row.event != JobEvent::cancel) {
                in_table.insert(fmt::format("    {} --> {}", to_string(from), to_string(row.to)));
            }
        }
    }
    std::set<std::string> in_diagram;
    std::ifstream page(source_folder() / "docs/architecture.md");
    for (std::string line; std::getline(page, line);) {
        if (line.find(" --> ") != std::string::npos && line.find("[*]") == std::string::npos) {
            in_diagram.insert(line.substr(0, line.find(':')));
        }
    }
    EXPECT_EQ(in_diagram, in_table);
}

}  // namespace
}  // namespace plotd
