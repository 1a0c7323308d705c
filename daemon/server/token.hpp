// The secret that lets a client in over TCP.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace plotd {

// Throws Error if it is too short to be a secret, or could not be typed on a line.
std::string parse_token(const std::string& text);

std::string read_token(const std::filesystem::path& file);

// Makes the file, with a random token and for this user only, if there is none.
std::string read_or_create_token(const std::filesystem::path& file);

// Takes the same time wherever they differ.
bool is_same_token(std::string_view given, std::string_view expected);

}  // namespace plotd
