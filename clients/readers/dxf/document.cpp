#include "plotd/clients/readers/dxf/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "plotd/clients/readers/dxf/colours.hpp"
#include "plotd/clients/readers/kit/encoding.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::dxf {
namespace {

constexpr double survey_foot = 1'200'000.0 / 3937;

// By their numbers in $INSUNITS, from 1.
constexpr auto insertion_units = std::to_array<Unit>({
    {25.4, "inches"},
    {304.8, "feet"},
    {1'609'344, "miles"},
    {1, "millimetres"},
    {10, "centimetres"},
    {1e3, "metres"},
    {1e6, "kilometres"},
    {25.4e-6, "microinches"},
    {0.0254, "mils"},
    {914.4, "yards"},
    {1e-7, "ångströms"},
    {1e-6, "nanometres"},
    {1e-3, "micrometres"},
    {100, "decimetres"},
    {1e4, "decametres"},
    {1e5, "hectometres"},
    {1e12, "gigametres"},
    {1.495978707e14, "astronomical units"},
    {9.4607304725808e18, "light years"},
    {3.0856775814914e19, "parsecs"},
    {survey_foot, "US survey feet"},
    {survey_foot / 12, "US survey inches"},
    {survey_foot * 3, "US survey yards"},
    {survey_foot * 5280, "US survey miles"},
});

std::optional<std::uint64_t> from_hexadecimal(std::string_view digits) {
    std::uint64_t number = 0;
    const auto read = std::from_chars(digits.data(), digits.data() + digits.size(), number, 16);
    return read.ec == std::errc() && read.ptr == digits.data() + digits.size()
               ? std::optional(number)
               : std::nullopt;
}

// 0 is no handle.
std::uint64_t handle_of(const Record& record) {
    return from_hexadecimal(record.text(record.type() == "DIMSTYLE" ? 105 : 5)).value_or(0);
}

// Release 12 writes $MODEL_SPACE and $PAPER_SPACE.
std::string block_key(std::string_view name) {
    std::string key = lowercase(name);
    if (key == "$model_space" || key == "$paper_space") {
        key.front() = '*';
    }
    return key;
}

// Text that is not valid in the encoding stays as it is, and is then drawn as Latin-1.
std::string from_code_page(const std::string& text, const std::string& encoding) {
    try {
        return convert_to_utf8(text, encoding, "");
    } catch (const Error&) {
        return text;
    }
}

// The character that a \U+XXXX or a \M+NXXXX at the start of the text stands for, and its length.
std::optional<std::pair<std::string, std::size_t>> escape_at(std::string_view text) {
    constexpr std::array code_pages{"CP932", "CP950", "CP949", "CP1361", "CP936"};
    const bool is_asian =
        text.size() >= 8 && text.starts_with("\\M+") && text[3] >= '1' && text[3] <= '5';
    if (!is_asian && !(text.size() >= 7 && text.starts_with("\\U+"))) {
        return std::nullopt;
    }
    const auto code = from_hexadecimal(text.substr(is_asian ? 4 : 3, 4));
    if (!code) {
        return std::nullopt;
    }
    if (!is_asian) {
        return {{utf8_of(static_cast<char32_t>(*code)), 7}};
    }
    return {{from_code_page({static_cast<char>(*code >> 8), static_cast<char>(*code)},
                            code_pages.at(static_cast<std::size_t>(text[3] - '1'))),
             8}};
}

}  // namespace

Document::Document(std::string bytes, std::string name)
    : name_(std::move(name)),
      bytes_(bytes.starts_with(binary_mark) ? std::move(bytes)
                                            : decode_text(std::move(bytes), name_)),
      tags_(read_tags(bytes_, name_)),
      records_(records_of(tags_)),
      blocks_{{std::string(model_space), {}}} {
    for (auto record = records_.cbegin(); record != records_.cend(); ++record) {
        try {
            read(record);
        } catch (const Error& error) {
            throw Error(fmt::format("{}:{}: {}", name_, record->line(), error.what()));
        }
    }
    for (auto& [key, block] : blocks_) {
        put_in_draw_order(block);
    }
}

void Document::read(Records record) {
    const std::string_view type = record->type();
    if (type == "SECTION" && record->text(2) == "HEADER") {
        read_header(*record);
    } else if (type == "LTYPE") {
        read_line_type(*record);
    } else if (type == "LAYER") {
        read_layer(*record);
    } else if (type == "STYLE" || type == "DIMSTYLE" || type == "MLINESTYLE") {
        styles_[{type, lowercase(record->text(2))}] = &*record;
    } else if (type == "BLOCK") {
        const std::string key = block_key(record->text(2));
        Block& block = blocks_[key];
        if (key != model_space && key != paper_space) {
            block = {record->point(10), {}, (record->flags(70) & 4) != 0};
        }
        read_entities(record, block, block);
    } else if (type == "LAYOUT") {
        layouts_.push_back(*record);
    } else if (type == "ACDSRECORD" && record->find(320) != nullptr) {
        stored_[record->text(320)] = &*record;
    } else if (type == "SORTENTSTABLE") {
        read_draw_order(*record);
    } else if (type == "WIPEOUTVARIABLES") {
        frames_wipeouts_ = record->flags(70) == 1;
    } else if (type == "SECTION" && record->text(2) == "ENTITIES") {
        read_entities(record, blocks_[std::string(model_space)], blocks_[std::string(paper_space)]);
    }
}

void Document::read_entities(Records opening, Block& block, Block& for_paper) {
    Entity* last = nullptr;
    for (auto record = opening + 1; record != records_.cend(); ++record) {
        const std::string_view type = record->type();
        if (type == "ENDBLK" || type == "ENDSEC" || type == "EOF" || type == "BLOCK" ||
            type == "SECTION") {
            break;
        }
        if (last != nullptr && ((type == "VERTEX" && last->type() == "POLYLINE") ||
                                (type == "ATTRIB" && last->type() == "INSERT"))) {
            last->followers = {record - std::ssize(last->followers), record + 1};
        } else if (type == "SEQEND") {
            last = nullptr;
        } else {
            const Tag* const space = record->find(67);
            last = &(space != nullptr && space->value == 1 ? for_paper : block)
                        .entities.emplace_back(Entity{*record});
        }
    }
}

// Entities are drawn in the order of their handles. A SORTENTSTABLE gives some of them another
// handle to sort by.
void Document::read_draw_order(const Record& table) {
    for (const Record& entry : records_of(table.tags, 331)) {
        const std::uint64_t rank = from_hexadecimal(entry.text(5)).value_or(0);
        ranks_[from_hexadecimal(entry.text(331)).value_or(0)] = rank == 0 ? UINT64_MAX : rank;
    }
    ranks_.erase(0);
}

void Document::put_in_draw_order(Block& block) const {
    if (ranks_.empty() || std::ranges::none_of(block.entities, [&](const Entity& entity) {
            return ranks_.contains(handle_of(entity));
        })) {
        return;
    }
    std::vector<std::pair<std::uint64_t, Entity>> ranked;
    for (const Entity& entity : block.entities) {
        const std::uint64_t handle = handle_of(entity);
        ranked.emplace_back(ranks_.contains(handle) ? ranks_.at(handle) : handle, entity);
    }
    std::ranges::stable_sort(ranked, {}, [](const auto& each) { return each.first; });
    std::ranges::transform(ranked, block.entities.begin(),
                           [](const auto& each) { return each.second; });
}

void Document::read_header(const Record& header) {
    for (const Record& entry : records_of(header.tags, 9)) {
        if (entry.tags.size() > 1) {
            variables_[entry.text(9)] = &entry.tags[1];
        }
    }
    if (const double unit = variable("$INSUNITS", 0); unit >= 1 && unit <= insertion_units.size()) {
        unit_ = insertion_units.at(static_cast<std::size_t>(unit) - 1);
    }
    const Tag* const code_page = variable("$DWGCODEPAGE");
    const std::string page = code_page != nullptr ? lowercase(trim(code_page->text)) : "";
    if (page.starts_with("ansi_") || page.starts_with("dos")) {
        encoding_ = "CP" + page.substr(page.starts_with("dos") ? 3 : 5);
    }
}

void Document::read_layer(const Record& record) {
    const int index = static_cast<int>(record.number(62, 7));
    const std::string key = lowercase(record.text(2));
    layers_[key] = {
        .name = decoded(record.text(2)),
        .colour = as_ink(record.find(420) != nullptr ? true_colour(record.flags(420))
                                                     : colour_of_index(std::abs(index))),
        .line_type = record.text(6),
        .is_off = index < 0,
        .is_frozen = (record.flags(70) & 1) != 0,
        .is_for_plotting = record.number(290, 1) != 0 && key != "defpoints",
        .is_translucent = is_translucent(record.part(1001, "AcCmTransparency").flags(1071))};
}

void Document::read_line_type(const Record& record) {
    LineType type{records_of(record.tags, 49)};
    bool is_plain = true;
    for (const Record& element : type.elements) {
        type.period += std::abs(element.number(49));
        is_plain = is_plain && element.number(49) >= 0 && element.flags(74) == 0;
    }
    if (!is_plain && type.period > 0) {
        line_types_[lowercase(record.text(2))] = std::move(type);
    }
}

const Tag* Document::variable(std::string_view name) const {
    const auto found = variables_.find(name);
    return found == variables_.end() ? nullptr : found->second;
}

double Document::variable(std::string_view name, double otherwise) const {
    const Tag* const tag = variable(name);
    return tag != nullptr ? tag->number() : otherwise;
}

bool Document::is_metric() const {
    const double unit = variable("$INSUNITS", 0);
    return variable("$MEASUREMENT", unit == 1 || unit == 2 ? 0 : 1) != 0;
}

const Layer& Document::layer(std::string_view name) {
    name = name.empty() ? "0" : name;
    const auto [entry, is_new] = layers_.try_emplace(lowercase(name));
    if (is_new) {
        entry->second = {.name = decoded(name), .is_for_plotting = entry->first != "defpoints"};
    }
    return entry->second;
}

const Block* Document::block(std::string_view name) const {
    const auto found = blocks_.find(block_key(name));
    return found == blocks_.end() ? nullptr : &found->second;
}

const LineType* Document::line_type(std::string_view name) const {
    const auto found = name.empty() ? line_types_.end() : line_types_.find(lowercase(name));
    return found == line_types_.end() ? nullptr : &found->second;
}

const Record* Document::style(std::string_view type, std::string_view name) const {
    const auto found = styles_.find({type, lowercase(name.empty() ? "standard" : name)});
    return found == styles_.end() ? nullptr : found->second;
}

const Record* Document::object(std::string_view handle) {
    const std::uint64_t number = from_hexadecimal(handle).value_or(0);
    if (number == 0) {
        return nullptr;
    }
    if (objects_.empty()) {
        for (const Record& record : records_) {
            objects_[record.type() == "SECTION" ? 0 : handle_of(record)] = &record;
        }
    }
    const auto found = objects_.find(number);
    return found == objects_.end() ? nullptr : found->second;
}

// Newer files are in UTF-8, whichever code page they name. Text in a code page is hardly ever valid
// UTF-8, so validity tells the two apart.
std::string Document::decoded(std::string_view text) const {
    std::string plain =
        is_utf8(text) ? std::string(text) : from_code_page(std::string(text), encoding_);
    if (plain.find('+') == std::string::npos) {
        return plain;
    }
    std::string result;
    for (std::string_view rest = plain; !rest.empty();) {
        const auto escape = escape_at(rest);
        result += escape ? std::string_view(escape->first) : rest.substr(0, 1);
        rest.remove_prefix(escape ? escape->second : 1);
    }
    return result;
}

std::string Document::stored_data(const Record& entity) const {
    const auto found = stored_.find(entity.text(5));
    return found == stored_.end() ? "" : binary_data(*found->second);
}

std::string Document::binary_data(const Record& record) const {
    std::string data;
    for (const Tag& tag : record.tags) {
        if (tag.code == 310 && bytes_.starts_with(binary_mark)) {
            data += tag.text;
        } else if (tag.code == 310) {
            for (std::size_t i = 0; i + 1 < tag.text.size(); i += 2) {
                data += static_cast<char>(from_hexadecimal(tag.text.substr(i, 2)).value_or(0));
            }
        }
    }
    return data;
}

}  // namespace plotd::dxf
