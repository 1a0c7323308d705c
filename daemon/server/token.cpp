#include "plotd/daemon/server/token.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>

#include "plotd/daemon/spool/random_digits.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {

std::string parse_token(const std::string& text) {
    const bool is_plain = std::ranges::all_of(text, [](char c) { return c > ' ' && c <= '~'; });
    if (text.size() < 8 || text.size() > 256 || !is_plain) {
        throw Error("a token is 8 to 256 ASCII characters without blanks");
    }
    return text;
}

std::string read_token(const std::filesystem::path& file) {
    const std::string text = Descriptor::open(file, O_RDONLY).read_all(4096);
    try {
        return parse_token(std::string(trim(text)));
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", file.string(), error.what()));
    }
}

std::string read_or_create_token(const std::filesystem::path& file) {
    if (exists(file) && file_size(file) != 0) {
        return read_token(file);
    }
    std::string token = random_digits();
    const Descriptor out = Descriptor::open(file, O_WRONLY | O_CREAT, 0600);
    out.write(token + '\n');
    out.sync();
    return token;
}

bool is_same_token(std::string_view given, std::string_view expected) {
    std::size_t difference = given.size() ^ expected.size();
    for (std::size_t i = 0; i < given.size(); ++i) {
        difference |= static_cast<unsigned char>(given[i] ^ expected[i % expected.size()]);
    }
    return difference == 0;
}

}  // namespace plotd
