// The text of an SVG file, ready for the XML parser, and the faults and warnings at places in it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "plotd/clients/readers/kit/omissions.hpp"
#include "plotd/clients/readers/svg/entities.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd::svg {

// The text is parsed where it lies, so every name and value of the document points into it. Such a
// pointer is what `where` means throughout the reader.
class Source {
public:
    // Unpacks, decodes and expands entities. Throws Error.
    Source(std::string bytes, std::string name, Budget budget, bool names_lines = true);
    Source(const Source&) = delete;
    Source& operator=(const Source&) = delete;

    std::span<char> text() { return expanded_.text; }
    std::string_view text() const { return expanded_.text; }
    std::span<const std::size_t> external_references() const {
        return expanded_.external_references;
    }
    const char* at(std::size_t offset) const { return expanded_.text.data() + offset; }

    // The job's, for all that reads this source.
    const Budget& budget() const { return budget_; }
    const std::string& name() const { return name_; }

    // "NAME:LINE: message". The lines of an SVG that was made from a PDF mean nothing to the user.
    std::string locate(const char* where, std::string_view message) const;

    [[noreturn]] void fail(const char* where, std::string_view cause) const {
        throw Error(locate(where, cause));
    }

private:
    std::string name_;
    Budget budget_;
    bool names_lines_;
    ExpandedText expanded_;
    std::vector<std::uint32_t> line_ends_;  // kept because the parser writes over some of them
};

// A place is a pointer into the Source.
using Warnings = WarningCounter<const char*>;

inline constexpr std::string_view unreadable_value = "values that cannot be read are ignored";
inline constexpr std::string_view circular_reference =
    "references that lead back to themselves are not followed";
inline constexpr std::string_view external_file = "references to other files are not followed";

}  // namespace plotd::svg
