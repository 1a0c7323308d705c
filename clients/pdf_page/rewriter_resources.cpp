// The part of the rewriter that follows what content refers to: forms, images, graphics states,
// patterns and fonts.

#include <fmt/format.h>

#include <utility>

#include "plotd/clients/pdf_page/images.hpp"
#include "plotd/clients/pdf_page/rewriter.hpp"

namespace plotd::pdf {

using Within = GraphicsState::Within;

// Poppler also looks in the resources of whatever called the content.
Object Rewriter::look_up(const char* kind, std::string_view name) const {
    budget_.spend(50 * resources_.size());
    const std::string key = name.starts_with('/') && name.find('#') != name.npos
                                ? Object::parse(&file_, std::string(name)).getName()
                                : std::string(name);
    for (std::size_t i = resources_.size(); i-- > 0;) {
        if (Object found = entry(entry(resources_[i], kind), key); !found.isNull()) {
            return found;
        }
    }
    return Object::newNull();
}

std::string Rewriter::add_resource(const char* kind, const Object& object) {
    std::string name = fmt::format("/plotd{}", ++names_);
    dictionary_in(resources_.back(), kind).replaceKey(name, object);
    return name;
}

// Gives the entry, and moves it to a key that Poppler does not know.
Object Rewriter::hide_from_poppler(Object holder, const std::string& key) {
    const std::string aside = "/plotd" + key.substr(1);
    if (Object value = entry(holder, key); !value.isNull()) {
        Object dictionary = holder.isStream() ? holder.getDict() : holder;
        dictionary.replaceKey(aside, value);
        dictionary.removeKey(key);
        has_changed_file_ |= !value.isNameAndEquals("/Normal") && !value.isNameAndEquals("/None");
    }
    return entry(holder, aside);
}

std::optional<std::string> Rewriter::rewrite_within(const Object& stream, Object resources) {
    constexpr std::size_t most_nesting = 100;  // as Poppler has it
    if (open_streams_.size() > most_nesting || !open_streams_.insert(stream.getObjGen()).second) {
        return std::nullopt;
    }
    resources_.push_back(resources.isDictionary() ? resources : resources_.back());
    const auto [decoded, is_new] = contents_.try_emplace(stream.getObjGen());
    if (is_new) {
        decoded->second = decode_content(stream, budget_);
    }
    std::optional<std::string> content = rewrite(decoded->second);
    resources_.pop_back();
    open_streams_.erase(stream.getObjGen());
    return content;
}

// Gives the call of the form, or of a rewritten copy. Cairo would make a transparency group a
// surface of its own, so it becomes a plain form.
std::string Rewriter::call_form(Object form, std::string_view name) {
    const GraphicsState outside = state_;
    const std::string outer_layers = open_layers_;
    if (Object condition = entry(form, "/OC"); !condition.isNull()) {
        open_layers_ += layers_.enter(condition);
    }
    bool resets_alpha = false;
    if (!hide_from_poppler(form, "/Group").isNull()) {
        resets_alpha = state_.fill_alpha < 1 || state_.stroke_alpha < 1;
        state_.groups += std::exchange(state_.mask, {});
        state_.groups += std::exchange(state_.blends, false) ? translucent_tag : "";
        if (state_.fill_alpha < 1) {
            state_.groups += fmt::format(R"(<g opacity="{:.3f}">)", state_.fill_alpha);
        }
        state_.fill_alpha = state_.stroke_alpha = 1;
    }
    std::string call = mark_look();
    state_.to_page = state_.to_page * matrix_of(entry(form, "/Matrix"));
    state_.clip =
        state_.clip.intersection(bounds_after(state_.to_page, rectangle_of(entry(form, "/BBox"))));
    ++state_.clips;
    if (const std::optional<std::string> content =
            rewrite_within(form, entry(form, "/Resources"))) {
        budget_.keep(1000 + content->size());
        Object copy = Object::newStream(&file_);
        copy.replaceDict(form.getDict().shallowCopy());
        copy.replaceStreamData(*content, Object::newNull(), Object::newNull());
        form = copy;
        name = {};
    }
    restore(outside);
    open_layers_ = outer_layers;
    call += fmt::format(" {} Do", name.empty() ? add_resource("/XObject", form) : name);
    return resets_alpha
               ? fmt::format("q {} gs {} Q",
                             add_resource("/ExtGState", Object::parse("<</ca 1/CA 1>>")), call)
               : call;
}

std::string Rewriter::paint_image(const Object& image) {
    // Ghostscript and TeX paint rules and the letters of bitmap fonts as small stencils. In a
    // tile, a stencil is a halftone.
    const double most_pixels =
        state_.within == Within::glyph ? 4e6 : (state_.within == Within::page ? 1 << 16 : 0);
    std::optional<std::string> paths = trace_stencil(image, most_pixels, budget_);
    if (const std::optional<std::string> colour = sole_colour(image, budget_)) {
        Object space = entry(image, "/ColorSpace");
        paths = fmt::format(
            "q {} cs {} sc 0 0 1 1 re f Q",
            space.isName() ? space.unparseResolved() : add_resource("/ColorSpace", space), *colour);
    }
    if (paths) {
        return mark_look() + ' ' + *paths;
    }
    const auto [known, is_new] = shadows_.try_emplace(image.getObjGen());
    known->second = is_new ? is_shadow(image, budget_) : known->second;
    if (known->second && state_.within == Within::page) {
        remarks_.insert("blurred shadows are not drawn");
        return " ";
    }
    return state_.fill_alpha == 0 ? " "
                                  : lose("a picture", bounds_after(state_.to_page, {0, 0, 1, 1}));
}

// Empty if the operation may stay as it is.
std::string Rewriter::paint_object(std::string_view name) {
    Object object = look_up("/XObject", name);
    if (!object.isStream()) {
        return {};
    }
    if (entry(object, "/Subtype").isNameAndEquals("/Form")) {
        const std::string call = call_form(object, name);
        return call == fmt::format(" {} Do", name) ? "" : call;
    }
    if (!entry(object, "/Subtype").isNameAndEquals("/Image")) {
        return {};
    }
    Object condition = entry(object, "/OC");
    if (condition.isNull()) {
        return paint_image(object);
    }
    const std::string outer_layers = open_layers_;
    open_layers_ += layers_.enter(condition);
    const std::string painting = paint_image(object);
    open_layers_ = outer_layers;
    marked_look_.reset();
    return fmt::format("/OC {} BDC {} EMC", add_resource("/Properties", condition), painting);
}

// Takes blends and soft masks out of a graphics state, as cairo would rasterise them. Gives the
// content that must be painted before the state is set.
std::string Rewriter::apply_state(const Object& settings) {
    state_.line_width = number_or(entry(settings, "/LW"), state_.line_width);
    state_.fill_alpha = number_or(entry(settings, "/ca"), state_.fill_alpha);
    state_.stroke_alpha = number_or(entry(settings, "/CA"), state_.stroke_alpha);
    if (std::vector<Object> modes = items_of(hide_from_poppler(settings, "/BM")); !modes.empty()) {
        state_.blends =
            !modes[0].isNameAndEquals("/Normal") && !modes[0].isNameAndEquals("/Compatible");
    }
    Object mask = hide_from_poppler(settings, "/SMask");
    if (!mask.isNull()) {
        state_.mask.clear();
    }
    return entry(mask, "/G").isStream() ? apply_soft_mask(mask) : "";
}

// A mask is painted on the page, after a mark that makes it an SVG mask. A mask that holds a
// picture cannot become a path, so it is a loss.
std::string Rewriter::apply_soft_mask(const Object& mask) {
    if (state_.within != Within::page) {
        return {};
    }
    const GraphicsState masked = state_;
    state_ = {.to_page = masked.to_page, .clip = masked.clip, .within = Within::mask};
    lost_ = Rect::none();
    const std::string call = call_form(entry(mask, "/G"), {});
    state_ = masked;
    if (!lost_.is_empty()) {
        const std::string loss = lose("a shadow or other soft shape", Rect(lost_));
        state_.mask = R"(<g opacity="0">)";
        return loss;
    }
    if (!std::isnormal(state_.to_page.determinant())) {
        return {};
    }
    if (Object transfer = entry(mask, "/TR"); transfer.isDictionary() || transfer.isStream()) {
        return lose("a mask that is inverted or graded", state_.clip);
    }
    const bool is_alpha = entry(mask, "/S").isNameAndEquals("/Alpha");
    const std::vector<double> backdrop = numbers_of(entry(mask, "/BC"));
    const bool shows_outside =
        !is_alpha && !backdrop.empty() && (backdrop.back() > 0.5) != (backdrop.size() == 4);
    const std::string id = fmt::format("plotd-mask{}", ++names_);
    state_.mask = fmt::format(R"svg(<g mask="url(#{})">)svg", id);
    marked_look_.reset();
    return fmt::format(
        "q {} {} gs 0 g {} Q",
        marks_.of_look(
            fmt::format(R"(<mask id="{}" maskUnits="userSpaceOnUse" mask-type="{}">{})", id,
                        is_alpha ? "alpha" : "luminance",
                        shows_outside ? R"(<rect width="100%" height="100%" fill="#fff"/>)" : ""),
            state_.to_page),
        add_resource("/ExtGState", Object::parse("<</ca 1>>")), call);
}

// Rewrites the glyphs of a font, or the tile of a pattern, in place.
bool Rewriter::has_pixels(const Object& owner, const std::vector<Object>& cells, Within within) {
    constexpr Rect anywhere{-1e30, -1e30, 1e30, 1e30};
    const GraphicsState outside = state_;
    const Rect lost_outside = lost_;
    bool is_lost = false;
    budget_.spend(20 * cells.size());
    for (Object cell : cells) {
        if (!cell.isStream()) {
            continue;
        }
        const auto [known, is_new] = have_pixels_.try_emplace(cell.getObjGen());
        if (is_new) {
            state_ = {.clip = anywhere, .clips = outside.clips, .within = within};
            lost_ = Rect::none();
            if (const auto content = rewrite_within(cell, entry(owner, "/Resources"))) {
                cell.replaceStreamData(*content, Object::newNull(), Object::newNull());
            }
            known->second = !lost_.is_empty();
        }
        is_lost |= known->second;
    }
    state_ = outside;
    lost_ = lost_outside;
    return is_lost;
}

// SVG has only linear and radial gradients. Cairo makes pixels of the others.
const char* loss_in_shading(const Object& shading) {
    const double type = number_or(entry(shading, "/ShadingType"), 2);
    return type == 2 || type == 3 ? nullptr : "a mesh gradient";
}

const char* Rewriter::loss_in_pattern(const Object& pattern) {
    const char* const loss = loss_in_shading(entry(pattern, "/Shading"));
    return has_pixels(pattern, {pattern}, Within::tile) ? "a pattern of pixels" : loss;
}

// Notes the language of a CJK font that is not embedded. Poppler substitutes any font for it, even
// one that lacks its letters.
void Rewriter::note_language(const Object& font) {
    for (const Object& part : items_of(entry(font, "/DescendantFonts"))) {
        const Object descriptor = entry(part, "/FontDescriptor");
        Object collection = entry(entry(part, "/CIDSystemInfo"), "/Ordering");
        const bool is_in_file =
            std::ranges::any_of(std::array{"/FontFile", "/FontFile2", "/FontFile3"},
                                [&](const char* key) { return entry(descriptor, key).isStream(); });
        for (const auto& [name, language] :
             {std::pair{"GB1", "zh-cn"}, {"CNS1", "zh-tw"}, {"Japan1", "ja"}, {"Korea1", "ko"}}) {
            if (!is_in_file && collection.isString() && collection.getStringValue() == name) {
                languages_.insert(language);
            }
        }
    }
}

bool Rewriter::has_pixels_in_font(const Object& font) {
    Object procedures = entry(font, "/CharProcs");
    if (!procedures.isDictionary()) {
        return false;
    }
    if (font.isIndirect() && have_pixels_.contains(font.getObjGen())) {
        return have_pixels_[font.getObjGen()];
    }
    std::vector<Object> glyphs;
    for (const auto& [name, glyph] : procedures.getDictAsMap()) {
        glyphs.push_back(glyph);
    }
    const bool is_lost = has_pixels(font, glyphs, Within::glyph);
    return have_pixels_[font.getObjGen()] = is_lost;
}

}  // namespace plotd::pdf
