// Walks a sheet's entities, and keeps the ink that they make.
#pragma once

#include <set>
#include <utility>

#include "plotd/clients/readers/dxf/ink.hpp"
#include "plotd/clients/readers/dxf/sheets.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"

namespace plotd::dxf {

inline constexpr std::size_t max_block_nesting = 64;

// How an entity is drawn. An insert hands its own setting down to its block.
struct Setting {
    Matrix to_page;
    const Layer* layer = nullptr;
    Colour colour;
    const LineType* line_type = nullptr;  // null for a solid line
    double dash_unit = 1;                 // mm on the page, which a block's scale does not change
    double dash_scale = 1;                // the entity's own
    bool is_translucent = false;
    const Window* window = nullptr;
    const std::set<const Layer*>* frozen = nullptr;  // by the viewport
    std::size_t depth = 0;                           // of blocks

    // For a part that has a colour number of its own. BYBLOCK leaves the colour as it is.
    Colour colour_numbered(int index) const;
    Setting coloured(int index) const;

    // The same for a colour in 32 bits, whose top byte gives its kind.
    Setting coloured_raw(int raw) const;

    Setting solid() const;
    Setting within(const Matrix& frame) const;

    // From the plane of an entity's extrusion, at that height.
    Affine plane(const Record& entity, double elevation) const {
        return from_above(to_page * plane_of(entity.point(210)), elevation);
    }
};

// Empty if nothing of the path can show. Throws Error if it lies too far away to be drawn.
Rect bounds_within(const Path& path, const Window* window);

// Paths are in page millimetres. All calls spend the budget, and may throw Error.
class Gatherer {
public:
    Document& document;
    const ReadOptions& options;
    const Budget& budget = options.budget;
    const std::optional<FillMode> fills = options.fills();

    Gatherer(Document& file, const ReadOptions& reading) : document(file), options(reading) {}

    // Throws Error, as "NAME:LINE: cause".
    Ink gather(const Sheet& sheet);

    void add_entity(const Entity& entity, const Setting& outer);

    // `setting` leads from the block's base point.
    void add_block(const Block& block, const Setting& setting);

    // Nothing if the entity is not shown.
    std::optional<Setting> setting_for(const Record& entity, const Setting& outer);
    bool shows(const Layer& layer, const Setting& setting);
    const LineType* line_type_named(std::string_view name, const Setting& setting) const;

    // One stroke, in the setting's line type.
    void add_line(Path path, const Setting& setting);
    void add(Mark::Kind kind, Path path, const Setting& setting);

    // The path of one of the sheet's entities, even a hidden one. Empty unless it is one stroke.
    Path outline_of(std::string_view handle, const Setting& outer);

    // Cuts the setting's window down to what the ring encloses.
    Setting clipped(Path ring, const Setting& setting);

    // The area across which a line without ends is drawn. If that is not known yet, the sheet is
    // gathered a second time.
    std::optional<Rect> area_for_endless_line(const Setting& setting);

    // These charge the budget for the record's length, because the caller will search it.
    Record object(std::string_view handle) { return charge_for(document.object(handle)); }
    Record style(std::string_view type, std::string_view name) {
        return charge_for(document.style(type, name));
    }

    // Of the entity at hand.
    void remark(std::string_view message) { ink_.remarks.add(message, line_); }
    void lose(std::string_view message, const Setting& setting);

private:
    void walk(const Sheet& sheet);
    const Layer& layer_named(std::string_view name);
    Record charge_for(const Record* record);

    std::vector<std::string> named_layers_ = options.list("layer");
    const Sheet* sheet_ = nullptr;
    Ink ink_;
    std::map<const Layer*, std::size_t> places_of_losses_;
    std::pair<std::string_view, const Layer*> last_layer_{};
    std::size_t line_ = 0;
    // White fills and layers that are not for plotting are drawn only if nothing else is there.
    bool skips_unplottable_ = true;
    bool has_skipped_ = false;
    bool has_met_endless_line_ = false;
    std::optional<Rect> extent_;
};

}  // namespace plotd::dxf
