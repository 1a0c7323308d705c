// A DXF file's variables, tables, blocks and entities.
#pragma once

#include <map>
#include <unordered_map>

#include "plotd/clients/readers/dxf/records.hpp"

namespace plotd::dxf {

inline constexpr std::string_view model_space = "*model_space";

// The block of the layout that was open when the file was saved. The others add a number.
inline constexpr std::string_view paper_space = "*paper_space";

struct Entity : Record {
    std::span<const Record> followers;  // a polyline's vertices, or an insert's attributes
};

struct LineType {
    // Each starts with group 49: a dash, or a gap if it is negative. It may end in a text or shape.
    std::vector<Record> elements;
    double period = 0;
};

struct Layer {
    std::string name;  // in UTF-8
    Colour colour;
    std::string_view line_type;
    bool is_off = false;
    bool is_frozen = false;
    bool is_for_plotting = true;
    bool is_translucent = false;
};

struct Block {
    Vector3 base;
    std::vector<Entity> entities;  // in the order in which a viewer draws them
    bool is_in_another_file = false;
};

struct Unit {
    double mm;
    std::string_view plural;
};

// Names are in any letter case. What the file lacks is a null pointer.
class Document {
public:
    // Throws Error, as "NAME:LINE: cause".
    Document(std::string bytes, std::string name);
    Document(const Document&) = delete;
    Document& operator=(const Document&) = delete;

    const std::string& name() const { return name_; }
    std::optional<Unit> unit() const { return unit_; }

    // The first value of one of the header's variables, such as "$LTSCALE".
    const Tag* variable(std::string_view name) const;
    double variable(std::string_view name, double otherwise) const;

    // Whether patterns and dimensions that the file does not spell out have their metric sizes.
    bool is_metric() const;

    // A layer that the file does not list is black, and plotted.
    const Layer& layer(std::string_view name);

    const Block& model() const { return *block(model_space); }
    const Block* block(std::string_view name) const;
    const std::map<std::string, Block>& blocks() const { return blocks_; }

    // Null too for a line without gaps or signs.
    const LineType* line_type(std::string_view name) const;

    // A STYLE, DIMSTYLE or MLINESTYLE.
    const Record* style(std::string_view type, std::string_view name) const;
    const Record* object(std::string_view handle);
    std::span<const Record> layouts() const { return layouts_; }
    bool frames_wipeouts() const { return frames_wipeouts_; }

    // In UTF-8, with \U+XXXX and \M+NXXXX written out.
    std::string decoded(std::string_view text) const;

    // Of group 310.
    std::string binary_data(const Record& record) const;

    // What the section ACDSDATA holds for the entity.
    std::string stored_data(const Record& entity) const;

private:
    using Records = std::vector<Record>::const_iterator;

    void read(Records record);
    void read_header(const Record& header);
    void read_layer(const Record& record);
    void read_line_type(const Record& record);
    void read_draw_order(const Record& table);
    void read_entities(Records opening, Block& block, Block& for_paper);
    void put_in_draw_order(Block& block) const;

    std::string name_;
    std::string bytes_;
    std::vector<Tag> tags_;
    std::vector<Record> records_;
    std::map<std::string_view, const Tag*> variables_;
    std::map<std::string, Layer> layers_;
    std::map<std::string, Block> blocks_;
    std::map<std::string, LineType> line_types_;
    std::map<std::pair<std::string_view, std::string>, const Record*> styles_;
    std::unordered_map<std::uint64_t, const Record*> objects_;  // filled when first needed
    std::unordered_map<std::uint64_t, std::uint64_t> ranks_;    // of entities, by their handles
    std::map<std::string_view, const Record*> stored_;          // likewise
    std::vector<Record> layouts_;
    std::optional<Unit> unit_;
    std::string encoding_ = "CP1252";
    bool frames_wipeouts_ = false;
};

}  // namespace plotd::dxf
