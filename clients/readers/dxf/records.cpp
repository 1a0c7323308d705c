#include "plotd/clients/readers/dxf/records.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "plotd/clients/readers/kit/bytes.hpp"
#include "plotd/clients/readers/kit/lines.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::dxf {
namespace {

enum class Kind { text, real, byte, short_integer, integer, long_integer, bytes };

Kind kind_of(int code) {
    using enum Kind;
    // Each holds from the code after the one before.
    static constexpr auto last_codes = std::to_array<std::pair<int, Kind>>({{9, text},
                                                                            {59, real},
                                                                            {79, short_integer},
                                                                            {99, integer},
                                                                            {109, text},
                                                                            {149, real},
                                                                            {169, long_integer},
                                                                            {179, short_integer},
                                                                            {239, real},
                                                                            {289, short_integer},
                                                                            {299, byte},
                                                                            {309, text},
                                                                            {319, bytes},
                                                                            {369, text},
                                                                            {389, short_integer},
                                                                            {399, text},
                                                                            {409, short_integer},
                                                                            {419, text},
                                                                            {429, integer},
                                                                            {439, text},
                                                                            {459, integer},
                                                                            {469, real},
                                                                            {1003, text},
                                                                            {1004, bytes},
                                                                            {1009, text},
                                                                            {1059, real},
                                                                            {1070, short_integer},
                                                                            {1071, integer}});
    // The first rows are by far the commonest.
    const auto* const found =
        std::ranges::find_if(last_codes, [&](const auto& row) { return code <= row.first; });
    return found == last_codes.end() ? text : found->second;
}

Tag take_tag(Bytes& bytes, bool has_short_codes) {
    std::uint64_t code = bytes.whole(has_short_codes ? 1 : 2);
    code = has_short_codes && code == 255 ? bytes.whole(2) : code;
    Tag tag{static_cast<int>(code)};
    const Kind kind = kind_of(tag.code);
    if (kind == Kind::text) {
        tag.text = bytes.take(bytes.rest.find('\0'));
        bytes.take(1);
    } else if (kind == Kind::bytes) {
        tag.text = bytes.take(bytes.whole(1));
    } else if (kind == Kind::real) {
        tag.value = bytes.real();
    } else if (kind == Kind::short_integer) {
        tag.value = static_cast<std::int16_t>(bytes.whole(2));
    } else if (kind == Kind::integer) {
        tag.value = bytes.integer();
    } else {
        tag.value = static_cast<double>(bytes.whole(kind == Kind::byte ? 1 : 8));
    }
    return tag;
}

bool has_ended(const std::vector<Tag>& tags) {
    return !tags.empty() && tags.back().code == 0 && tags.back().text == "EOF";
}

std::vector<Tag> binary_tags(Bytes bytes, const std::string& name) {
    bytes.take(binary_mark.size());
    // Before release 13, a code takes one byte.
    const bool has_short_codes = !bytes.rest.starts_with(std::string_view("\0\0", 2));
    std::vector<Tag> tags;
    try {
        while (!bytes.rest.empty() && !has_ended(tags)) {
            tags.push_back(take_tag(bytes, has_short_codes));
            tags.back().line = static_cast<std::uint32_t>(2 * tags.size());
        }
    } catch (const Error& error) {
        throw Error(fmt::format("{}:{}: {}", name, 2 * tags.size() + 1, error.what()));
    }
    return tags;
}

// Blanks count at the start of a text, and between the parts of a long one. A text of one blank
// suppresses a dimension's figure.
std::string_view text_of(int code, std::string_view line) {
    if (code == 3 || (code == 1 && line == " ")) {
        return line;
    }
    return code == 1 ? line.substr(0, line.find_last_not_of(" \t") + 1) : trim(line);
}

std::vector<Tag> ascii_tags(std::string_view text, const std::string& name) {
    std::vector<Tag> tags;
    int code = 0;
    bool awaits_value = false;
    for_each_line(text, name, [&](std::string_view line, std::size_t number) {
        const std::string_view word = trim(line);
        if (std::exchange(awaits_value, false)) {
            const bool is_text = kind_of(code) == Kind::text;
            tags.push_back({code, static_cast<std::uint32_t>(number), text_of(code, line),
                            is_text ? 0 : value_of(word)});
        } else if (!word.empty() && !has_ended(tags)) {
            awaits_value = true;
            const char* const end = word.data() + word.size();
            if (const auto read = std::from_chars(word.data(), end, code);
                read.ptr != end || read.ec != std::errc()) {
                throw Error(quote(word) + " stands where DXF has the number of a group");
            }
        }
    });
    return tags;
}

}  // namespace

double value_of(std::string_view text) {
    text = without_prefix(text, "+");
    double value = 0;
    const auto reads_with = [&](char decimal_mark) {
        const auto [end, fault] = fast_float::from_chars_advanced(
            text.data(), text.data() + text.size(), value,
            fast_float::parse_options(fast_float::chars_format::general, decimal_mark));
        return fault == std::errc() && end == text.data() + text.size();
    };
    // Fusion 360 has written the decimal comma of its user's language.
    return reads_with('.') || reads_with(',') ? value : std::nan("");
}

// Flags and counts then fit an int.
double Tag::number() const {
    const double limit = kind_of(code) == Kind::real ? 1e21 : 2'147'483'647;
    if (!(std::abs(value) <= limit)) {
        throw Error(
            fmt::format("group {} needs a number of a usual size, not {}", code, quote(text)));
    }
    return value;
}

const Tag* Record::find(int code) const {
    const auto found = std::ranges::find(tags, code, &Tag::code);
    return found == tags.end() ? nullptr : &*found;
}

std::string_view Record::text(int code) const {
    const Tag* const tag = find(code);
    return tag != nullptr ? tag->text : "";
}

double Record::number(int code, double otherwise) const {
    const Tag* const tag = find(code);
    return tag != nullptr ? tag->number() : otherwise;
}

Vector3 Record::point(int code, Vector3 otherwise) const {
    return {number(code, otherwise.x), number(code + 10, otherwise.y),
            number(code + 20, otherwise.z)};
}

std::vector<double> Record::numbers(int code) const {
    std::vector<double> found;
    for (const Tag& tag : tags) {
        if (tag.code == code) {
            found.push_back(tag.number());
        }
    }
    return found;
}

std::vector<Vector3> Record::points(int code) const {
    std::vector<Vector3> found;
    for (const Tag& tag : tags) {
        if (tag.code == code) {
            found.push_back({tag.number(), 0, 0});
        } else if (!found.empty() && (tag.code == code + 10 || tag.code == code + 20)) {
            (tag.code == code + 10 ? found.back().y : found.back().z) = tag.number();
        }
    }
    return found;
}

Record Record::before(int code) const {
    return {{tags.begin(), std::ranges::find(tags, code, &Tag::code)}};
}

Record Record::from(int code) const {
    return {{std::ranges::find(tags, code, &Tag::code), tags.end()}};
}

Record Record::part(int code, std::string_view name) const {
    const auto start = std::ranges::find_if(
        tags, [&](const Tag& tag) { return tag.code == code && trim(tag.text) == name; });
    return {{start, start == tags.end()
                        ? start
                        : std::ranges::find(start + 1, tags.end(), code, &Tag::code)}};
}

std::vector<Tag> read_tags(std::string_view bytes, const std::string& name) {
    std::vector<Tag> tags =
        bytes.starts_with(binary_mark) ? binary_tags({bytes}, name) : ascii_tags(bytes, name);
    const auto is_entities = [](const Tag& tag) { return tag.code == 2 && tag.text == "ENTITIES"; };
    const auto entities = std::ranges::find_if(tags, is_entities);
    const bool is_whole = std::any_of(entities, tags.end(), [](const Tag& tag) {
        return tag.code == 0 && (tag.text == "ENDSEC" || tag.text == "EOF");
    });
    if (!is_whole) {
        throw Error(
            fmt::format("{}:{}: {}", name, tags.empty() ? 1 : tags.back().line,
                        has_ended(tags) ? "it has no ENTITIES section" : "the file is cut short"));
    }
    return tags;
}

std::vector<Record> records_of(std::span<const Tag> tags, int first_code) {
    std::vector<Record> records;
    for (auto start = std::ranges::find(tags, first_code, &Tag::code); start != tags.end();) {
        const auto end = std::ranges::find(start + 1, tags.end(), first_code, &Tag::code);
        records.push_back({{start, end}});
        start = end;
    }
    return records;
}

}  // namespace plotd::dxf
