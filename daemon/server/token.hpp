// The secret that lets a client in over TCP.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace plotd {

// Throws Error if the token is too short to be a secret, or could not be typed on one line.
std::string parse_token(const std::string& text);

std::string read_token(const std::filesystem::path& file);

// If the file is missing, creates it with a random token, readable only by this user.
std::string read_or_create_token(const std::filesystem::path& file);

// Takes the same time wherever the tokens differ, so that timing does not give the token away.
bool is_same_token(std::string_view given, std::string_view expected);

}  // namespace plotd
