#include "plotd/clients/readers/dxf/gatherer.hpp"

#include "plotd/clients/readers/dxf/colours.hpp"
#include "plotd/clients/readers/dxf/entities.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::dxf {
namespace {

// A record is searched once for each group that is wanted of it.
std::uint64_t steps_to_read(const Record& record) {
    std::uint64_t steps = 60;
    for (const Tag& tag : record.tags) {
        steps += 4 + tag.text.size();
    }
    return steps;
}

}  // namespace

Rect bounds_within(const Path& path, const Window* window) {
    if (!std::ranges::all_of(path.nodes(), [](const svg::Node& node) {
            return std::abs(node.at.x) < 1e12 && std::abs(node.at.y) < 1e12;
        })) {
        throw Error("its coordinates are too large");
    }
    const Rect bounds = path.empty() ? Rect::none() : path.bounds();
    return window != nullptr ? bounds.intersection(window->bounds) : bounds;
}

Colour Setting::colour_numbered(int index) const {
    if (index == by_block) {
        return colour;
    }
    return index < 0 || index >= by_layer ? layer->colour : colour_of_index(index);
}

Setting Setting::coloured(int index) const {
    Setting part = *this;
    part.colour = colour_numbered(index);
    return part;
}

Setting Setting::coloured_raw(int raw) const {
    const std::uint32_t kind = static_cast<std::uint32_t>(raw) >> 24;
    Setting part = coloured(kind == 0xc0 ? by_layer : (kind == 0xc3 ? raw & 255 : by_block));
    part.colour = kind == 0xc2 ? true_colour(raw) : part.colour;
    return part;
}

Setting Setting::solid() const {
    Setting part = *this;
    part.line_type = nullptr;
    return part;
}

Setting Setting::within(const Matrix& frame) const {
    Setting part = *this;
    part.to_page = to_page * frame;
    return part;
}

Ink Gatherer::gather(const Sheet& sheet) {
    try {
        walk(sheet);
        if (has_skipped_ && ink_.losses.empty() &&
            std::ranges::all_of(ink_.marks,
                                [](const Mark& mark) { return mark.kind == Mark::Kind::wipe; })) {
            skips_unplottable_ = false;
            walk(sheet);
        }
        if (has_met_endless_line_) {
            extent_ = Rect::none();
            for (const Mark& mark : ink_.marks) {
                extent_ = extent_->united(svg::tight_bounds(mark.path).intersection(mark.bounds));
                budget.spend(std::uint64_t{200} * mark.path.nodes().size());
            }
            walk(sheet);
        }
    } catch (const Error& error) {
        throw Error(fmt::format("{}:{}: {}", document.name(), line_, error.what()));
    }
    return std::move(ink_);
}

void Gatherer::walk(const Sheet& sheet) {
    sheet_ = &sheet;
    ink_ = {};
    places_of_losses_.clear();
    const double unit = sheet.unit_mm.value_or(document.unit() ? document.unit()->mm : 1);
    const double scale = document.variable("$LTSCALE", 1);
    const Setting setting{.to_page = Matrix::scaling({unit, -unit, unit}),
                          .dash_unit = unit * (scale > 0 ? scale : 1)};
    for (const Entity& entity : sheet.block->entities) {
        if (entity.type() != "VIEWPORT") {
            add_entity(entity, setting);
        } else if (&entity != sheet.window && sheet.block != &document.model()) {
            line_ = entity.line();
            add_viewport(*this, entity, setting);
        }
    }
}

void Gatherer::add_entity(const Entity& entity, const Setting& outer) {
    if (const std::optional<Setting> setting = setting_for(entity, outer)) {
        draw_entity(*this, entity, *setting);
    }
}

void Gatherer::add_block(const Block& block, const Setting& setting) {
    if (setting.depth >= max_block_nesting) {
        throw Error(fmt::format("blocks pass the nesting limit of {}", max_block_nesting));
    }
    budget.spend(100);
    Setting inner = setting.within(Matrix::translation(block.base * -1));
    ++inner.depth;
    const std::size_t line = line_;
    for (const Entity& entity : block.entities) {
        add_entity(entity, inner);
    }
    line_ = line;
}

const Layer& Gatherer::layer_named(std::string_view name) {
    if (last_layer_.second == nullptr || last_layer_.first != name) {
        last_layer_ = {name, &document.layer(name)};
    }
    return *last_layer_.second;
}

std::optional<Setting> Gatherer::setting_for(const Record& entity, const Setting& outer) {
    line_ = entity.line();
    budget.spend(steps_to_read(entity));
    std::optional<Setting> setting = outer;
    const Layer& own = layer_named(entity.text(8));
    const Layer& layer = own.name == "0" && outer.layer != nullptr ? *outer.layer : own;
    setting->layer = &layer;
    // If a block's layer is off but not frozen, its entities on other layers still show.
    const bool may_hold_visible_layers =
        entity.type() == "INSERT" && !layer.is_frozen &&
        (layer.is_for_plotting || lowercase(layer.name) == "defpoints") &&
        (outer.frozen == nullptr || !outer.frozen->contains(&layer));
    const bool is_definition_point =
        !layer.is_for_plotting && entity.type() == "POINT" && lowercase(layer.name) == "defpoints";
    if (is_definition_point || (!may_hold_visible_layers && !shows(layer, outer))) {
        return std::nullopt;
    }
    int index = by_layer;
    std::optional<Colour> colour;
    std::string_view line_type;
    setting->dash_scale = 1;
    int transparency = 0;
    for (const Tag& tag : entity.tags) {
        if (tag.code == 101 || (tag.code == 100 && tag.text == "AcDbTable")) {
            break;  // what follows uses the same codes for other things
        }
        if (tag.code == 60 && tag.number() == 1) {
            return std::nullopt;
        }
        if (tag.code == 62) {
            index = static_cast<int>(tag.number());
        } else if (tag.code == 420) {
            colour = true_colour(static_cast<int>(tag.number()));
        } else if (tag.code == 6) {
            line_type = tag.text;
        } else if (tag.code == 48 && tag.number() > 0) {
            setting->dash_scale = tag.number();
        } else if (tag.code == 440) {
            transparency = static_cast<int>(tag.number());
        }
    }
    if (const bool is_by_block = transparency >> 24 == 1; !is_by_block) {
        setting->is_translucent =
            transparency == 0 ? layer.is_translucent : is_translucent(transparency);
    }
    setting->colour = colour.value_or(setting->colour_numbered(index));
    setting->line_type = line_type_named(line_type, *setting);
    return setting;
}

bool Gatherer::shows(const Layer& layer, const Setting& setting) {
    if (setting.frozen != nullptr && setting.frozen->contains(&layer)) {
        return false;
    }
    const bool is_on_screen = !layer.is_off && !layer.is_frozen;
    if ((is_on_screen && layer.is_for_plotting) ||
        std::ranges::count(named_layers_, lowercase(layer.name), lowercase) != 0) {
        return true;
    }
    if (is_on_screen && !skips_unplottable_) {
        remark("layers that are not for plotting are drawn, as nothing else is there");
        return true;
    }
    has_skipped_ = has_skipped_ || is_on_screen;
    remark(
        "layers that are off, frozen or not for plotting are left out, unless --layer names them");
    return false;
}

const LineType* Gatherer::line_type_named(std::string_view name, const Setting& setting) const {
    const std::string key = lowercase(name);
    if (key == "byblock") {
        return setting.line_type;
    }
    return document.line_type(key.empty() || key == "bylayer" ? setting.layer->line_type : name);
}

void Gatherer::add_line(Path path, const Setting& setting) {
    if (path.empty()) {
        return;
    }
    if (path.nodes().size() == 1) {
        return remark("polylines without a length are left out");
    }
    if (setting.line_type == nullptr) {
        return add(Mark::Kind::outline, std::move(path), setting);
    }
    Path dashes;
    add_dashes(*this, path, setting, dashes);
    add(Mark::Kind::strokes, std::move(dashes), setting);
}

void Gatherer::add(Mark::Kind kind, Path path, const Setting& setting) {
    const Rect bounds = bounds_within(path, setting.window);
    if (bounds.is_empty()) {
        return budget.spend(std::uint64_t{4} * path.nodes().size());
    }
    budget.keep(sizeof(Mark));
    keep_points(static_cast<double>(path.nodes().size()), budget);
    const bool is_paper = kind == Mark::Kind::fill && setting.colour == white && skips_unplottable_;
    if (is_paper) {
        has_skipped_ = true;
        remark("white fills get no ink, and only hide what is beneath");
    }
    ink_.marks.push_back({std::move(path), bounds, setting.layer, setting.window,
                          as_ink(setting.colour), is_paper ? Mark::Kind::wipe : kind,
                          setting.is_translucent});
}

Path Gatherer::outline_of(std::string_view handle, const Setting& outer) {
    const Record shape = object(handle);
    const std::vector<Entity>& entities = sheet_->block->entities;
    budget.spend(entities.size());
    const auto entity = std::ranges::find(entities, shape.tags.data(),
                                          [](const Entity& each) { return each.tags.data(); });
    Gatherer apart(document, options);
    if (entity != entities.end()) {
        Setting setting = outer;
        setting.layer = &document.layer("0");
        draw_entity(apart, *entity, setting);
    }
    return apart.ink_.marks.size() != 1 ? Path() : std::move(apart.ink_.marks.back().path);
}

Setting Gatherer::clipped(Path ring, const Setting& setting) {
    budget.keep(sizeof(Window) + sizeof(svg::ClipPath) +
                std::uint64_t{2} * ring.nodes().size_bytes());
    const Rect bounds = bounds_within(ring, setting.window);
    svg::ClipPath clip{.outer = setting.window != nullptr ? setting.window->clip : nullptr};
    clip.parts.push_back({std::move(ring), FillRule::evenodd});
    Setting inner = setting;
    inner.window = &ink_.windows.emplace_back(
        Window{std::make_shared<const svg::ClipPath>(std::move(clip)), bounds});
    return inner;
}

std::optional<Rect> Gatherer::area_for_endless_line(const Setting& setting) {
    if (setting.window != nullptr) {
        return setting.window->bounds;
    }
    has_met_endless_line_ = true;
    return extent_;
}

Record Gatherer::charge_for(const Record* record) {
    const Record found = record != nullptr ? *record : Record{};
    budget.spend(steps_to_read(found));
    return found;
}

void Gatherer::lose(std::string_view message, const Setting& setting) {
    const auto [place, is_new] = places_of_losses_.try_emplace(setting.layer, ink_.losses.size());
    if (is_new) {
        ink_.losses.push_back({setting.layer});
    }
    ink_.losses[place->second].omissions.add_loss(message, line_);
}

}  // namespace plotd::dxf
