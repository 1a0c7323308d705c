// Runs another program on a file, within limits.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace plotd::pdf {

inline constexpr int converter_seconds = 60;
inline constexpr std::size_t converter_bytes = std::size_t{2} << 30;

struct ConverterOutput {
    std::string out;
    std::string errors;
};

// Runs it in `folder`, which is also its temporary folder. Throws Error with its complaint, or with
// the name of its Debian package if it is missing. `package` is null for a program of our own.
ConverterOutput run_converter(std::vector<std::string> command, const char* package,
                              const std::filesystem::path& folder);

}  // namespace plotd::pdf
