#include "plotd/clients/readers/dxf/acis.hpp"

#include <cmath>
#include <utility>

#include "plotd/clients/readers/kit/bytes.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::dxf {
namespace {

void add_acis_link(AcisRecord& record, std::int64_t link) {
    record.links.push_back(link);
    record.numbers.clear();
}

void add_acis_word(AcisRecord& record, std::string_view word) {
    const bool is_link = word.starts_with('$');
    const double number = value_of(without_prefix(word, "$"));
    if (record.type.empty()) {
        record.type = std::isnan(number) ? word : "";  // a record may start with its own number
    } else if (std::isnan(number)) {
        record.words.emplace_back(word);
    } else if (is_link) {
        add_acis_link(record, static_cast<std::int64_t>(std::clamp(number, -1.0, 1e9)));
    } else {
        record.numbers.push_back(number);
    }
}

// Without the three lines of its header. DXF puts a blank after each caret.
std::string deciphered(const Record& entity) {
    std::string text;
    int lines = 0;
    for (const Tag& tag : entity.tags) {
        if (tag.code == 1) {
            ++lines;
        }
        if (lines <= 3 || (tag.code != 1 && tag.code != 3)) {
            continue;
        }
        text += tag.code == 1 ? " " : "";
        for (std::size_t i = 0; i < tag.text.size(); i += tag.text.substr(i, 2) == "^ " ? 2 : 1) {
            text += tag.text[i] == ' ' ? ' ' : static_cast<char>(159 - tag.text[i]);
        }
    }
    return text;
}

}  // namespace

std::vector<AcisRecord> read_acis_text(const Record& entity) {
    std::vector<AcisRecord> records;
    AcisRecord record;
    const std::string text = deciphered(entity);
    for (const std::string_view word : split(text, ' ')) {
        if (word == "#") {
            records.push_back(std::exchange(record, {}));
        } else if (!word.empty()) {
            add_acis_word(record, word);
        }
    }
    return records;
}

std::vector<AcisRecord> read_acis_binary(std::string_view data) {
    // clang-format off
    enum Field : std::uint8_t {
        integer = 4, real = 6, text, yes = 10, no, link, type, type_part, opening, closing, end,
        long_text, place, direction, choice, other_real = 23,
    };
    // clang-format on
    Bytes bytes{data};
    bytes.take(15 + 4 * 4);  // "ACIS BinaryFile" or "ASM BinaryFile4", its version and counts
    std::vector<AcisRecord> records;
    AcisRecord record;
    bool is_named = false;
    while (!bytes.rest.empty() && !(is_named && record.type.starts_with("End-of-A"))) {
        const auto field = static_cast<Field>(bytes.whole(1));
        if (field == type || field == type_part) {
            const std::string name(bytes.take(bytes.whole(1)));
            if (is_named) {
                record.words.push_back(name);
            } else {
                record = {record.type + name + (field == type ? "" : "-")};
            }
            is_named = is_named || field == type;
        } else if (field == integer || field == real || field == other_real) {
            record.numbers.push_back(field == integer ? bytes.integer() : bytes.real());
        } else if (field == place || field == direction) {
            record.numbers.insert(record.numbers.end(), {bytes.real(), bytes.real(), bytes.real()});
        } else if (field == link) {
            add_acis_link(record, bytes.integer());
        } else if (field == yes || field == no || field == opening) {
            record.words.emplace_back(field == opening ? "{"
                                                       : (field == yes ? "reversed" : "forward"));
        } else if (field == text || field == choice) {
            bytes.take(field == text ? bytes.whole(1) : 4);
        } else if (field == long_text) {
            for (const std::string_view word : split(bytes.take(bytes.whole(4)), ' ')) {
                add_acis_word(record, word);
            }
        } else if (field == end) {
            records.push_back(std::exchange(record, {}));
            is_named = false;
        } else if (field != closing) {
            throw CutShort();
        }
    }
    return records;
}

}  // namespace plotd::dxf
