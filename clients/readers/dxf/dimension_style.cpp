#include "plotd/clients/readers/dxf/dimension_style.hpp"

#include <numeric>

#include "plotd/protocol/base/strings.hpp"

namespace plotd::dxf {
namespace {

constexpr DimensionVariable decimal_places{"$DIMDEC", 271, 2, 4};
constexpr DimensionVariable dropped_zeros{"$DIMZIN", 78, 8, 0};

int from_0_to_8(double number) {
    return static_cast<int>(std::clamp(number, 0.0, 8.0));
}

// `pattern` has <> where the text goes, or else comes after it.
std::string put_into(std::string_view pattern, const std::string& text) {
    const std::size_t place = pattern.find("<>");
    return place == std::string_view::npos ? text + std::string(pattern)
                                           : std::string(pattern).replace(place, 2, text);
}

// Such as "3 1/4", for a number of parts of which `whole` make one.
std::string fraction_text(long long parts, long long whole) {
    const long long common = std::gcd(parts % whole, whole);
    return parts % whole == 0
               ? std::to_string(parts / whole)
               : fmt::format("{}\\~{}/{}", parts / whole, parts % whole / common, whole / common);
}

}  // namespace

void Arrowhead::add_to(Gatherer& gatherer, Position tip, double degrees,
                       const Setting& setting) const {
    const Setting own =
        setting.solid().within(Matrix::translation({tip.x, tip.y, 0}) * Matrix::rotation(degrees) *
                               Matrix::scaling({size, size, size}));
    const Block* block = name.empty() ? nullptr : gatherer.document.block(name);
    block = block != nullptr || name.empty() ? block : gatherer.document.block("_" + name);
    const std::string kind = lowercase(without_prefix(name, "_"));
    if (size <= 0 || kind == "none") {
        return;
    }
    if (block != nullptr) {
        gatherer.add_block(*block, own);
    } else if (kind == "oblique" || kind == "archtick") {
        gatherer.add_line(transformed(through({{-0.5, -0.5}, {0.5, 0.5}}), from_above(own.to_page)),
                          own);
    } else {
        const Path triangle = through({{0, 0}, {-1, 1.0 / 6}, {-1, -1.0 / 6}}, true);
        gatherer.add(Mark::Kind::fill, transformed(triangle, from_above(own.to_page)), own);
    }
}

// The entity's own values are pairs of a group's number and its value, within braces.
DimensionStyle::DimensionStyle(Gatherer& gatherer, const Record& entity)
    : gatherer_(gatherer), style_(gatherer.style("DIMSTYLE", trim(entity.text(3)))) {
    const std::span<const Tag> tags = entity.part(1001, "ACAD").tags;
    const auto start = std::ranges::find(tags, "DSTYLE", &Tag::text) - tags.begin();
    for (auto i = static_cast<std::size_t>(start) + 2; i + 1 < tags.size() && tags[i].code == 1070;
         i += 2) {
        overrides_[static_cast<int>(tags[i].number())] = &tags[i + 1];
    }
    gatherer.budget.spend(2000);
}

const Tag* DimensionStyle::find(int code) const {
    const auto found = overrides_.find(code);
    return found != overrides_.end() ? found->second : style_.find(code);
}

// A style leaves out the values that are AutoCAD's own defaults, which are in inches.
double DimensionStyle::number(const DimensionVariable& variable) const {
    if (const Tag* const tag = find(variable.code)) {
        return tag->number();
    }
    const Document& document = gatherer_.document;
    return style_.tags.empty()
               ? document.variable(variable.name,
                                   document.is_metric() ? variable.metric : variable.imperial)
               : variable.imperial;
}

std::string_view DimensionStyle::text(std::string_view variable, int code) const {
    const Tag* tag = find(code);
    tag = tag == nullptr && style_.tags.empty() ? gatherer_.document.variable(variable) : tag;
    gatherer_.budget.spend(tag != nullptr ? tag->text.size() : 0);
    return tag != nullptr ? trim(tag->text) : "";
}

double DimensionStyle::size(const DimensionVariable& variable) const {
    const double scale = number({"$DIMSCALE", 40, 1});
    return number(variable) * (scale > 0 ? scale : 1);
}

Setting DimensionStyle::coloured(const DimensionVariable& variable, const Setting& setting) const {
    return setting.coloured(static_cast<int>(std::clamp(number(variable), 0.0, 256.0)));
}

TextLook DimensionStyle::text_look() const {
    const Record style = gatherer_.object(text("", 340));
    return look_of(style, style.number(40) > 0 ? style.number(40) : size(dim::text_height));
}

std::string DimensionStyle::block_name(int handle_code, std::string_view variable, int code) const {
    const Record block = gatherer_.object(text("", handle_code));
    return std::string(block.tags.empty() ? text(variable, code) : block.text(2));
}

Arrowhead DimensionStyle::arrowhead(bool is_second) const {
    if (size(dim::tick_size) > 0) {
        return {"oblique", 2 * size(dim::tick_size)};
    }
    const bool has_two = number({"$DIMSAH", 173}) != 0;
    return {!has_two
                ? block_name(342, "$DIMBLK", 5)
                : (is_second ? block_name(344, "$DIMBLK2", 7) : block_name(343, "$DIMBLK1", 6)),
            size(dim::arrow_size)};
}

Arrowhead DimensionStyle::leader_arrowhead() const {
    return {block_name(341, "$DIMLDRBLK", 341), size(dim::arrow_size)};
}

// Of `zeros`, 4 drops a leading zero and 8 trailing ones.
std::string DimensionStyle::decimal_text(double value, double places, double zeros) const {
    std::string digits = fmt::format("{:.{}f}", value, from_0_to_8(places));
    const int dropped = static_cast<int>(std::clamp(zeros, 0.0, 15.0));
    if ((dropped & 8) != 0 && digits.find('.') != std::string::npos) {
        digits.erase(digits.find_last_not_of('0') + 1);
        if (digits.ends_with('.')) {
            digits.pop_back();
        }
    }
    if ((dropped & 4) != 0 && digits.starts_with("0.")) {
        digits.erase(0, 1);
    }
    if (number({"$DIMDSEP", 278, '.'}) == ',') {
        std::ranges::replace(digits, '.', ',');
    }
    return digits;
}

std::string DimensionStyle::unit_text(double value) const {
    enum : int { scientific = 1, engineering = 3, architectural = 4, fractional = 5 };
    const int form =
        std::abs(value) < 1e12 ? from_0_to_8(number({"$DIMLUNIT", 277, 2})) : scientific;
    const int places = from_0_to_8(number(decimal_places));
    const long long whole = 1LL << places;
    if (form == scientific) {
        return fmt::format("{:.{}E}", value, places);
    }
    if (form == engineering) {
        return fmt::format("{}'-{}\"", std::trunc(value / 12),
                           decimal_text(std::fmod(value, 12), places, number(dropped_zeros)));
    }
    if (form == architectural || form == fractional) {
        const long long parts = std::llround(std::abs(value) * static_cast<double>(whole));
        return form == fractional ? fraction_text(parts, whole)
                                  : fmt::format("{}'-{}\"", parts / (12 * whole),
                                                fraction_text(parts % (12 * whole), whole));
    }
    return decimal_text(value, places, number(dropped_zeros));
}

std::string DimensionStyle::length_text(double length, std::string_view sign) const {
    double value = length * std::abs(number({"$DIMLFAC", 144, 1}));
    if (const double step = number({"$DIMRND", 45}); step > 0) {
        value = std::round(value / step) * step;
    }
    const double above = number({"$DIMTP", 47});
    const double below = number({"$DIMTM", 48});
    const auto tolerance = [&](double amount) {
        return decimal_text(amount, number({"$DIMTDEC", 272, 2, 4}),
                            number({"$DIMTZIN", 284, 8, 0}));
    };
    const auto with_sign = [&](double amount) {
        return (amount < 0 ? "-" : "+") + tolerance(std::abs(amount));
    };
    std::string figure = put_into(
        text("$DIMPOST", 3),
        std::string(sign) +
            (number({"$DIMLIM", 72}) != 0
                 ? fmt::format("\\S{}^ {};", tolerance(value + above), tolerance(value - below))
                 : unit_text(value)));
    if (number({"$DIMTOL", 71}) != 0) {
        figure += above == below ? "%%p" + tolerance(above)
                                 : fmt::format("\\S{}^ {};", with_sign(above), with_sign(-below));
    }
    if (number({"$DIMALT", 170}) != 0) {
        const std::string other = decimal_text(value * number({"$DIMALTF", 143, 1 / 25.4, 25.4}),
                                               number({"$DIMALTD", 171, 3, 2}), 0);
        figure += " [" + put_into(text("$DIMAPOST", 4), other) + "]";
    }
    return figure;
}

std::string DimensionStyle::angle_text(double degrees) const {
    const double places = number({"$DIMADEC", 179});
    return decimal_text(degrees, places < 0 ? number(decimal_places) : places,
                        4 * number({"$DIMAZIN", 79})) +
           "%%d";
}

}  // namespace plotd::dxf
