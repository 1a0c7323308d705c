#include "plotd/clients/readers/svg/source.hpp"

#include <fmt/format.h>

#include <pugixml.hpp>

#include "plotd/clients/readers/kit/encoding.hpp"
#include "plotd/clients/readers/svg/gzip.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

std::string declared_encoding(std::string_view text) {
    text = trim(text);
    const std::string_view declaration =
        text.substr(0, text.starts_with("<?xml") ? text.find('>') + 1 : 0);
    pugi::xml_document xml;
    xml.load_buffer(declaration.data(), declaration.size(), pugi::parse_declaration,
                    pugi::encoding_utf8);
    return xml.first_child().attribute("encoding").value();
}

std::string decode(std::string bytes, const std::string& name, const Budget& budget) {
    if (bytes.size() > max_input_bytes) {
        throw Error(fmt::format("{}:1: the file passes the input limit of {} bytes", name,
                                max_input_bytes));
    }
    if (is_gzip(bytes)) {
        bytes = gunzip(bytes, max_input_bytes, name, budget);
    }
    // Editors change the encoding and leave the declaration, so a mark outranks it.
    if (!marked_encoding(bytes).empty()) {
        return decode_text(std::move(bytes), name);
    }
    // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
    const std::string encoding = declared_encoding(bytes);
    if (encoding.empty() || lowercase(encoding).starts_with("utf")) {
        return bytes;
    }
    return convert_to_utf8(std::move(bytes), encoding, name);
}

std::uint64_t bytes_once_parsed(std::string_view text) {
    const auto count = [&](char sign) -> std::uint64_t { return std::ranges::count(text, sign); };
    return 160 * count('<') + 40 * count('=') + 8 * count('\n');
}

}  // namespace

Source::Source(std::string bytes, std::string name, Budget budget, bool names_lines)
    : name_(std::move(name)), budget_(std::move(budget)), names_lines_(names_lines) {
    const std::size_t file_size = bytes.size();
    expanded_ = expand_entities(decode(std::move(bytes), name_, budget_), name_, budget_);
    const std::string& text = expanded_.text;
    // What a file has in full is paid for by its size.
    if (text.size() > 2 * file_size) {
        budget_.keep(bytes_once_parsed(text));
    }
    const char line_end = text.find('\n') == std::string::npos ? '\r' : '\n';
    for (std::size_t at = text.find(line_end); at != std::string::npos;
         at = text.find(line_end, at + 1)) {
        line_ends_.push_back(static_cast<std::uint32_t>(at));
    }
}

std::string Source::locate(const char* where, std::string_view message) const {
    const auto offset = static_cast<std::uint32_t>(where - at(0));
    const auto line = std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin() + 1;
    return fmt::format("{}{}: {}", name_, names_lines_ ? fmt::format(":{}", line) : "", message);
}

}  // namespace plotd::svg
