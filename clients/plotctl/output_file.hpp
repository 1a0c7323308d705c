// The file that a conversion writes.
#pragma once

#include <filesystem>
#include <string>

namespace plotd::cli {

// The driver that writes files with this ending. Throws UsageError if none does.
std::string driver_for(const std::filesystem::path& file);

// `destination` is replaced whole or not at all.
void move_into_place(const std::filesystem::path& made, const std::filesystem::path& destination);

}  // namespace plotd::cli
