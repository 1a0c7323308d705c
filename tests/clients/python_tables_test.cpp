// The Python package's generated files say what the C++ tables and plotd.proto say.
// `./dev format` rewrites them.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <set>

#include "plotd.pb.h"
#include "plotd/clients/plotctl/output_file.hpp"
#include "plotd/clients/readers/svg/colour.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/command.hpp"
#include "plotd/protocol/font/font.hpp"
#include "plotd/protocol/limits.hpp"
#include "plotd/protocol/reading_options.hpp"
#include "source_folder.hpp"

namespace plotd {
namespace {

using MessageType = google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;

void expect_python_file(const std::string& name, const std::string& wanted) {
    const std::filesystem::path path = source_folder() / "clients/python/plotd" / name;
    if (std::getenv("PLOTD_REWRITE_MANUAL") != nullptr) {
        std::ofstream(path) << wanted;
    }
    std::string content;
    std::getline(std::ifstream(path), content, '\0');
    EXPECT_EQ(content, wanted) << "Run ./dev format.";
}

// An assignment of a tuple or a dictionary, with a line for each row.
std::string python_table(std::string_view name, std::string_view brackets, const auto& rows,
                         const auto& item_of) {
    std::string text = fmt::format("\n{} = {}\n", name, brackets.front());
    for (const auto& row : rows) {
        text += fmt::format("    {},\n", item_of(row));
    }
    return text + brackets.back() + '\n';
}

TEST(PythonPackage, HasTheTablesOfThePrograms) {
    std::string text = "\"\"\"The C++ programs' tables. `./dev format` writes this file.\"\"\"\n\n";
    text += fmt::format("PROTOCOL_VERSION = {}\n", protocol_version);
    text += fmt::format("MAX_PEN = {}\n", max_pen_number);
    text += fmt::format("MAX_PEN_WIDTH = {}\n", max_pen_width);
    text += fmt::format("MAX_PASSES = {}\n", max_passes);
    text += fmt::format("MAX_WAIT_SECONDS = {}\n", max_wait_seconds);
    text += fmt::format("MIN_SPEED = {}\n", min_speed);
    text += fmt::format("MIN_HATCH_SPACING = {}\n", min_hatch_spacing);
    text += python_table("FONTS", "()", Font::names(),
                         [](std::string_view name) { return fmt::format(R"("{}")", name); });
    text += python_table("READING_OPTIONS", "()", all_reading_options(), [](const auto& option) {
        std::string keyword = fmt::format(R"("{}")", option.name);
        std::ranges::replace(keyword, '-', '_');
        return keyword;
    });
    text += python_table("DRIVERS", "{}", cli::output_formats, [](const auto& format) {
        return fmt::format(R"("{}": "{}")", format.ending, format.driver);
    });
    text += python_table("PATTERNS", "{}", named_patterns, [](const auto& pattern) {
        return fmt::format(R"("{}": 0x{:016X})", pattern.first, pattern.second);
    });
    text += python_table("COLOURS", "{}", svg::named_colours(), [](const auto& colour) {
        return fmt::format(R"("{}": 0x{:06X})", colour.name, colour.rgb);
    });
    expect_python_file("tables.py", text);
}

std::string python_type(const FieldDescriptor& field) {
    switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_MESSAGE:
        return std::string(field.message_type()->name());
    case FieldDescriptor::CPPTYPE_STRING:
        return "str";
    case FieldDescriptor::CPPTYPE_DOUBLE:
        return "float";
    case FieldDescriptor::CPPTYPE_BOOL:
        return "bool";
    default:
        return "int";
    }
}

// The classes that it holds come first. `done` has those that are written already.
std::string python_class(const MessageType& message, std::set<const MessageType*>& done) {
    if (!done.insert(&message).second) {
        return "";
    }
    std::string held;
    std::string text = fmt::format("\n\n@dataclass(frozen=True)\nclass {}:\n", message.name());
    for (int i = 0; i < message.field_count(); ++i) {
        const FieldDescriptor& field = *message.field(i);
        const std::string type = python_type(field);
        text += fmt::format("    {}: {}\n", field.name(),
                            field.is_repeated() ? fmt::format("list[{}]", type) : type);
        if (field.message_type() != nullptr) {
            held += python_class(*field.message_type(), done);
        }
    }
    return held + text;
}

TEST(PythonPackage, HasTheReportsOfTheProtocol) {
    std::string text =
        "\"\"\"The reports of plotd.proto. `./dev format` writes this file.\"\"\"\n\n"
        "from dataclasses import dataclass\n";
    std::set<const MessageType*> done;
    for (const MessageType* const report :
         {wire::JobReport::descriptor(), wire::DeviceReport::descriptor(),
          wire::Status::descriptor(), wire::Question::descriptor()}) {
        text += python_class(*report, done);
    }
    expect_python_file("messages.py", text);
}

}  // namespace
}  // namespace plotd
