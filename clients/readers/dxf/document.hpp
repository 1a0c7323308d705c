// A DXF file's units, layers, blocks and entities.
#pragma once

#include <map>

#include "plotd/clients/readers/dxf/records.hpp"

namespace plotd::dxf {

struct Layer {
    std::string name;  // in UTF-8
    Colour colour;
    bool is_plotted = true;
    bool is_dashed = false;
};

struct Block {
    Vector3 base;
    std::span<const Record> records;
    bool is_in_another_file = false;
};

class Document {
public:
    // Throws Error, as "NAME:LINE: cause".
    Document(std::string bytes, std::string name);
    Document(const Document&) = delete;
    Document& operator=(const Document&) = delete;

    const std::string& name() const { return name_; }
    std::optional<double> unit_mm() const { return unit_mm_; }
    std::span<const Record> entities() const { return entities_; }

    // Only the last section of entities is read. This is the first record of each other one.
    std::span<const Record> unread_sections() const { return unread_sections_; }

    // Names are in any letter case. A layer that the file does not list is black, and plotted.
    const Layer& layer(std::string_view name);
    const Block* block(std::string_view name) const;

    bool is_dashed(std::string_view line_type) const;

    // In UTF-8, with \U+XXXX written out.
    std::string decoded(std::string_view text) const;

private:
    void read_header(const Record& header);
    void read_layer(const Record& record);

    std::string name_;
    std::string bytes_;
    std::vector<Tag> tags_;
    std::vector<Record> records_;
    std::span<const Record> entities_;
    std::vector<Record> unread_sections_;
    std::map<std::string, Layer> layers_;
    std::map<std::string, Block> blocks_;
    std::map<std::string, bool> dashed_types_;
    std::optional<double> unit_mm_;
    std::string encoding_ = "CP1252";
};

}  // namespace plotd::dxf
