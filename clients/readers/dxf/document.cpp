#include "plotd/clients/readers/dxf/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "plotd/clients/readers/kit/encoding.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::dxf {
namespace {

// From 10 to 249 they go round 24 hues, each in five shades, full and pale.
Colour colour_of_index(int index) {
    constexpr std::array<std::uint32_t, 10> first{0,        0xff0000, 0xffff00, 0x00ff00, 0x00ffff,
                                                  0x0000ff, 0xff00ff, 0,        0x808080, 0xc0c0c0};
    if (index < 10 || index > 254) {
        return {index < 10 ? first.at(static_cast<std::size_t>(index)) : 0};
    }
    if (index >= 250) {
        return {static_cast<std::uint32_t>(0x33 + (index - 250) * 0x28) * 0x010101};
    }
    constexpr std::array shades{255.0, 204.0, 153.0, 127.0, 76.0};
    const int hue = index / 10 - 1;
    Colour colour;
    for (const int offset : {20, 12, 4}) {
        const double turn = (offset + hue) % 24 / 4.0;
        const double fall =
            std::clamp(std::min(turn, 4 - turn), 0.0, 1.0) * (index % 2 == 0 ? 1 : 0.5);
        colour.rgb =
            colour.rgb << 8 | static_cast<std::uint32_t>(
                                  shades.at(static_cast<std::size_t>(index % 10 / 2)) * (1 - fall));
    }
    return colour;
}

std::string utf8_of(unsigned character) {
    if (character < 0x80) {
        return {static_cast<char>(character)};
    }
    const auto tail = [&](int shift) {
        return static_cast<char>(0x80 | (character >> shift & 0x3f));
    };
    return character < 0x800
               ? std::string{static_cast<char>(0xc0 | character >> 6), tail(0)}
               : std::string{static_cast<char>(0xe0 | character >> 12), tail(6), tail(0)};
}

}  // namespace

Document::Document(std::string bytes, std::string name)
    : name_(std::move(name)),
      bytes_(bytes.starts_with(binary_mark) ? std::move(bytes)
                                            : decode_text(std::move(bytes), name_)),
      tags_(read_tags(bytes_, name_)),
      records_(records_of(tags_)) {
    const auto up_to = [&](auto start, std::string_view end) {
        return std::span<const Record>(
            start + 1, std::find_if(start + 1, records_.end(), [&](const Record& record) {
                return record.type() == end || record.type() == "ENDSEC" ||
                       record.type() == "EOF" || record.type() == "BLOCK";
            }));
    };
    for (auto record = records_.begin(); record != records_.end(); ++record) {
        try {
            if (record->type() == "SECTION" && record->text(2) == "HEADER") {
                read_header(*record);
            } else if (record->type() == "SECTION" && record->text(2) == "ENTITIES") {
                if (!entities_.empty()) {
                    unread_sections_.push_back(entities_.front());
                }
                entities_ = up_to(record, "ENDSEC");
            } else if (record->type() == "LTYPE") {
                dashed_types_[lowercase(record->text(2))] = record->number(73) > 1;
            } else if (record->type() == "LAYER") {
                read_layer(*record);
            } else if (record->type() == "BLOCK") {
                blocks_[lowercase(record->text(2))] = {record->point(10), up_to(record, "ENDBLK"),
                                                       (record->flags(70) & 4) != 0};
            }
        } catch (const Error& error) {
            throw Error(fmt::format("{}:{}: {}", name_, record->line(), error.what()));
        }
    }
}

void Document::read_header(const Record& header) {
    // By their numbers in $INSUNITS.
    constexpr std::array units{0.0,    25.4,  304.8, 1609344.0, 1.0,  10.0,  1000.0, 1e6, 25.4e-6,
                               0.0254, 914.4, 1e-7,  1e-6,      1e-3, 100.0, 1e4,    1e5};
    for (std::size_t i = 0; i + 1 < header.tags.size(); ++i) {
        const std::string_view variable = header.tags[i].text;
        const Tag& value = header.tags[i + 1];
        if (variable == "$INSUNITS" && value.number() >= 1 && value.number() < units.size()) {
            unit_mm_ = units.at(static_cast<std::size_t>(value.number()));
        } else if (variable == "$DWGCODEPAGE" && lowercase(value.text).starts_with("ansi_")) {
            encoding_ = "CP" + std::string(trim(value.text.substr(5)));
        } else if (variable == "$DWGCODEPAGE" && lowercase(value.text).starts_with("dos")) {
            encoding_ = "CP" + std::string(trim(value.text.substr(3)));
        }
    }
}

// White is the ink of a dark screen, so it is drawn black.
void Document::read_layer(const Record& record) {
    const int index = static_cast<int>(record.number(62, 7));
    const Colour colour = record.find(420) != nullptr
                              ? Colour{static_cast<std::uint32_t>(record.flags(420)) & 0xffffff}
                              : colour_of_index(std::abs(index));
    const std::string key = lowercase(record.text(2));
    layers_[key] = {decoded(record.text(2)), colour.rgb == 0xffffff ? Colour{} : colour,
                    index >= 0 && (record.flags(70) & 1) == 0 && record.number(290, 1) != 0 &&
                        key != "defpoints",
                    is_dashed(record.text(6))};
}

const Layer& Document::layer(std::string_view name) {
    name = name.empty() ? "0" : name;
    const auto [entry, is_new] = layers_.try_emplace(lowercase(name));
    if (is_new) {
        entry->second = {decoded(name), {}, entry->first != "defpoints"};
    }
    return entry->second;
}

const Block* Document::block(std::string_view name) const {
    const auto found = blocks_.find(lowercase(name));
    return found == blocks_.end() ? nullptr : &found->second;
}

bool Document::is_dashed(std::string_view line_type) const {
    const auto found = dashed_types_.find(lowercase(line_type));
    return found != dashed_types_.end() && found->second;
}

// Newer files are in UTF-8 whichever code page they name, and other text is hardly ever valid as
// that.
std::string Document::decoded(std::string_view text) const {
    std::string plain(text);
    try {
        plain = is_utf8(text) ? plain : convert_to_utf8(plain, encoding_, name_);
    } catch (const Error&) {
        plain = text;  // its stray bytes are then drawn as Latin-1
    }
    std::string result;
    for (std::size_t i = 0; i < plain.size(); ++i) {
        unsigned character = 0;
        const bool is_escape =
            plain.compare(i, 3, "\\U+") == 0 && i + 7 <= plain.size() &&
            std::from_chars(&plain[i + 3], &plain[i + 7], character, 16).ptr == &plain[i + 7];
        result += is_escape ? utf8_of(character) : std::string(1, plain[i]);
        i += is_escape ? 6 : 0;
    }
    return result;
}

}  // namespace plotd::dxf
