// The tables of options agree with the code that reads them, and with the manual.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <fstream>
#include <sstream>

#include "expect_error.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/job_options.hpp"
#include "plotd/protocol/reading_options.hpp"
#include "source_folder.hpp"

namespace plotd {
namespace {

std::map<std::string, OptionTable> all_tables() {
    std::map<std::string, OptionTable> tables{{"job", JobOptions::table()},
                                              {"reading", reading_options()}};
    for (const Driver* const driver : drivers()) {
        if (!driver->options().empty()) {
            tables.emplace(driver->name, driver->options());
        }
    }
    return tables;
}

std::string markdown_of(const OptionTable& table) {
    std::string text = "| option | values | default | meaning |\n|---|---|---|---|\n";
    for (const OptionSpec& spec : table) {
        text += fmt::format("| `{}`{} | {} | {}{} | {} |\n", spec.name,
                            spec.when.empty() ? "" : fmt::format(" with `{}`", spec.when),
                            spec.describe_values(), spec.by_default, spec.if_unset,
                            join(split(spec.help, '|'), "\\|"));
    }
    return text;
}

// Each stands after a line `<!-- options: NAME -->`. `./dev format` rewrites them.
TEST(OptionTables, AreTheTablesOfTheManual) {
    for (const auto& [name, table] : all_tables()) {
        const std::string marker = fmt::format("<!-- options: {} -->\n", name);
        int places = 0;
        for (const auto& file : std::filesystem::directory_iterator(source_folder() / "docs")) {
            std::stringstream content;
            content << std::ifstream(file.path()).rdbuf();
            std::string page = content.str();
            if (page.find(marker) == std::string::npos) {
                continue;
            }
            ++places;
            const std::size_t start = page.find(marker) + marker.size();
            const std::size_t size =
                std::min(page.find("\n\n", start - 1), page.size() - 1) + 1 - start;
            if (std::getenv("PLOTD_REWRITE_MANUAL") != nullptr) {
                std::ofstream(file.path()) << page.replace(start, size, markdown_of(table));
            } else {
                EXPECT_EQ(page.substr(start, size), markdown_of(table)) << "Run ./dev format.";
            }
        }
        EXPECT_EQ(places, 1) << name;
    }
}

TEST(OptionTables, HaveASentenceOfHelpForEachOption) {
    for (const auto& [name, table] : all_tables()) {
        for (const OptionSpec& spec : table) {
            EXPECT_THAT(std::string(spec.help), testing::MatchesRegex("[A-Z].*\\.")) << spec.name;
            EXPECT_TRUE(spec.by_default.empty() || spec.if_unset.empty()) << spec.name;
        }
    }
}

TEST(OptionTables, ListOnlyOptionsThatTheirDriverReads) {
    for (const Driver* const driver : drivers()) {
        for (const OptionSpec& spec : driver->options()) {
            Options options;
            if (!spec.when.empty()) {
                add_option(options, spec.when);
            }
            if (driver->name == "gcode") {
                options.emplace("size", "9x9");
            }
            if (spec.when == "pen=custom") {
                options.insert({{"up", "M5"}, {"down", "M3"}});
            }
            const bool is_file = driver->name == "raster" || spec.name == "format";
            DeviceSetup setup{is_file ? "out" : (driver->name == "scope" ? "audio" : "/dev/ttyX"),
                              TableReader(driver->options(), options)};
            driver->make(setup);
            EXPECT_TRUE(setup.options.was_read(spec.name)) << driver->name << ' ' << spec.name;
        }
    }
}

TEST(OptionTables, ListOnlyOptionsThatAJobReads) {
    for (const OptionSpec& spec : JobOptions::table()) {
        const std::string value = "\xff";  // wrong for every type
        EXPECT_THAT(error_of([&] {
                        JobOptions::parse({{std::string(spec.name), value}});
                    }),
                    testing::Not(testing::HasSubstr("unknown")));
    }
}

TEST(OptionTables, GiveAJobTheDefaultsOfItsStruct) {
    const JobOptions read = JobOptions::parse({{"optimize", "on"}});
    EXPECT_EQ(read.tolerance, JobOptions{}.tolerance);
    EXPECT_EQ(read.clipper, JobOptions{}.clipper);
    EXPECT_EQ(read.optimising->tolerance, Optimising{}.tolerance);
}

TEST(OptionTables, UseTheFirstRowWhoseConditionHolds) {
    const auto fault = [](const char* uri) {
        return error_of([&] { make_device(DeviceUri::parse(uri)); });
    };
    EXPECT_EQ(fault("gcode:out?up=2m"), "option 'up': 2000 is not between -1000 and 1000");
    EXPECT_EQ(fault("gcode:out?pen=servo&up=-1"), "option 'up': -1 is not between 0 and 100000");
    EXPECT_THAT(fault("gcode:out?pen=servo&z-feed=9"), testing::HasSubstr("'z-feed': unknown"));
}

}  // namespace
}  // namespace plotd
