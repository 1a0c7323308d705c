// The text of the commands for areas.
#include <fmt/format.h>

#include <charconv>

#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/job_options.hpp"
#include "plotd/protocol/text/syntax.hpp"

namespace plotd::text {
namespace {

std::string parse_hexadecimal(std::string_view digits) {
    std::string bytes;
    for (std::size_t i = 0; i < digits.size(); i += 2) {
        const std::string_view pair = digits.substr(i, 2);
        unsigned byte = 0;
        if (std::from_chars(pair.data(), pair.data() + pair.size(), byte, 16).ptr - pair.data() !=
            2) {
            throw Error(quote(pair) + " is not two hexadecimal digits");
        }
        bytes += static_cast<char>(byte);
    }
    return bytes;
}

Pattern parse_pattern(std::string_view text) {
    for (const auto& [name, pattern] : named_patterns) {
        if (name == lowercase(text)) {
            return pattern;
        }
    }
    if (text.size() != 2 * sizeof(Pattern)) {
        throw Error(quote(text) +
                    " is not solid, checker, dots, stripes, grid or 16 hexadecimal digits");
    }
    Pattern pattern = 0;
    for (const char row : parse_hexadecimal(text)) {
        pattern = pattern << 8 | static_cast<unsigned char>(row);
    }
    return pattern;
}

// Takes `begin` and the fill rule that may follow it.
FillRule parse_begin(Words& words) {
    require_keyword(words, "begin");
    return !words.take("evenodd") && words.take("nonzero") ? FillRule::nonzero : FillRule::evenodd;
}

Command parse_fill(Words& words) {
    if (words.take("end")) {
        return EndShape{};
    }
    static constexpr std::array<std::string_view, 3> keywords{"begin", "evenodd", "nonzero"};
    words.expect_colour(keywords);
    BeginFill fill{parse_begin(words)};
    OptionReader options(parse_options(words));
    fill.colour = options.get("colour", parse_colour);
    if (const std::optional<std::string_view> colour = words.colour(); colour && !fill.colour) {
        fill.colour = parse_colour(*colour);
    }
    fill.pattern = options.get("pattern", parse_pattern).value_or(solid_pattern);
    fill.texture = options.get("texture", parse_small_number).value_or(0);
    fill.depth = options.flag("depth");
    fill.hatches = options.flag("hatch").value_or(false);
    using Edges = BeginFill::Edges;
    fill.edges = options.choice<Edges>(
        "edges",
        {{"none", Edges::none}, {"all", Edges::all}, {"cut", Edges::cut}, {"hide", Edges::hide}});
    fill.is_see_through = options.flag("see-through").value_or(false);
    fill.hatching = read_hatching(options, "");
    options.refuse_unknown();
    return fill;
}

template <bool is_mask>
Command parse_clip(Words& words) {
    using Verb = ChangeClip::Verb;
    if (words.take("end")) {
        return EndShape{};
    }
    for (const auto& [name, verb] :
         {std::pair{"pop", Verb::pop}, {"union", Verb::unite}, {"intersect", Verb::intersect}}) {
        if (words.take(name)) {
            return ChangeClip{verb, !words.empty() ? parse_small_number(words.take())
                                                   : (verb == Verb::pop ? 1U : 2U)};
        }
    }
    return BeginClip{parse_begin(words), is_mask};
}

Command parse_scissor(Words& words) {
    if (words.take("off")) {
        return SetScissor{};
    }
    return SetScissor{Numbers(words, {4}).area()};
}

Command parse_attributes(Words& words) {
    SetAttributes attributes;
    if (const std::optional<std::string_view> colour = words.take_hash_word()) {
        attributes.colour = parse_colour(*colour);
    } else {
        words.expect_colour();
    }
    if (const Numbers n(words, {0, 2}); n.size() == 2) {
        attributes.uv = {n[0], n[1]};
    }
    if (const std::optional<std::string_view> colour = words.colour()) {
        attributes.colour = parse_colour(*colour);
    }
    return attributes;
}

template <std::size_t size>
std::array<double, size> parse_list(std::string_view text) {
    const std::vector<std::string_view> words = split(text, ',');
    if (words.size() != size) {
        throw Error(fmt::format("{} is not {} numbers with commas between", quote(text), size));
    }
    std::array<double, size> numbers;
    std::ranges::transform(words, numbers.begin(), parse_number);
    return numbers;
}

// "0:#ffffff,1:#000000:0.5"
std::vector<Gradient::Stop> parse_stops(std::string_view text) {
    std::vector<Gradient::Stop> stops;
    for (const std::string_view item : split(text, ',')) {
        const std::vector<std::string_view> parts = split(item, ':');
        if (parts.size() != 2 && parts.size() != 3) {
            throw Error(quote(item) + " is not OFFSET:#RRGGBB, or that and :OPACITY");
        }
        stops.push_back({parse_number(parts[0]), parse_colour(parts[1]),
                         parts.size() == 3 ? parse_number(parts[2]) : 1});
    }
    return stops;
}

std::optional<Gradient> read_gradient(OptionReader& options) {
    using enum Gradient::Spread;
    const std::optional<std::vector<Gradient::Stop>> stops = options.get("gradient", parse_stops);
    if (!stops) {
        return std::nullopt;
    }
    Gradient gradient{*stops};
    gradient.placement = options.get("placement", parse_list<6>).value_or(gradient.placement);
    gradient.is_radial = options.flag("radial").value_or(false);
    gradient.focus = options.get("focus", parse_list<3>).value_or(gradient.focus);
    gradient.spread = options.choice<Gradient::Spread>(
        "spread", {{"pad", pad}, {"reflect", reflect}, {"repeat", repeat}});
    return gradient;
}

StrokeShape read_stroke_shape(OptionReader& options) {
    using Cap = StrokeShape::Cap;
    using Join = StrokeShape::Join;
    StrokeShape shape;
    shape.cap = options.choice<Cap>(
        "cap", {{"round", Cap::round}, {"butt", Cap::butt}, {"square", Cap::square}});
    shape.join = options.choice<Join>(
        "join", {{"round", Join::round}, {"mitre", Join::mitre}, {"bevel", Join::bevel}});
    shape.mitre_limit = options.get("mitre-limit", parse_number).value_or(shape.mitre_limit);
    shape.nib = options.get("nib", parse_list<4>).value_or(shape.nib);
    shape.is_open = options.flag("open").value_or(false);
    return shape;
}

Command parse_appearance(Words& words) {
    using enum Appearance::Audience;
    OptionReader options(parse_options(words));
    Appearance appearance{options.get("colour", parse_colour),
                          options.get("width", parse_length),
                          options.choice<Appearance::Audience>(
                              "for", {{"all", all}, {"looks", looks}, {"lines", lines}}),
                          options.get("opacity", parse_number).value_or(1),
                          read_stroke_shape(options),
                          read_gradient(options),
                          options.flag("soft").value_or(false),
                          options.get("paper", parse_colour),
                          options.flag("doubled").value_or(false)};
    options.refuse_unknown();
    return appearance;
}

Command parse_texture(Words& words) {
    DefineTexture texture{parse_small_number(words.take()), parse_small_number(words.take()),
                          parse_small_number(words.take())};
    // Once the texture has all its pixels, a word that looks like a colour starts a comment.
    const std::uint64_t pixels = std::uint64_t{texture.width} * texture.height;
    while (true) {
        if (const auto colour =
                texture.rgb.size() / 3 < pixels ? words.take_colour() : std::nullopt) {
            texture.rgb += parse_hexadecimal(to_string(parse_colour(*colour)).substr(1));
        } else if (!words.empty() && !words.at_setting()) {
            texture.rgb += parse_hexadecimal(words.take());
        } else {
            break;
        }
    }
    OptionReader options(parse_options(words));
    texture.first_pixel = options.get("first", parse_small_number).value_or(0);
    options.refuse_unknown();
    return texture;
}

Command parse_seed(Words& words) {
    words.expect_colour();
    SeedFill seed{Numbers(words, {2, 3, 4}).point(0, 1)};
    OptionReader options(parse_options(words));
    if (const std::optional<std::string_view> colour = words.colour()) {
        throw Error(fmt::format(
            "it spreads the pen's colour. Give {0} to the pen, or write boundary={0}", *colour));
    }
    seed.boundary = options.get("boundary", parse_colour);
    seed.crosses_corners = options.choice<bool>("connect", {{"4", false}, {"8", true}});
    options.refuse_unknown();
    return seed;
}

constexpr std::string_view clip_arguments =
    "begin [evenodd|nonzero] | end | pop [N] | union [N] | intersect [N]";

constexpr auto shape_commands = std::to_array<Syntax>({
    {"fill", "begin [evenodd|nonzero] [KEY=VALUE...] | end", parse_fill},
    {"vertex", "[#RRGGBB] [U V]", parse_attributes},
    {"appearance", "[KEY=VALUE...]", parse_appearance},
    {"texture", "N WIDTH HEIGHT RRGGBB... [first=PIXEL]", parse_texture},
    {"seed", "X Y [Z [W]] [boundary=#RRGGBB] [connect=4|8]", parse_seed},
    {"clip", clip_arguments, parse_clip<false>},
    {"mask", clip_arguments, parse_clip<true>},
    {"scissor", "X Y WIDTH HEIGHT | off", parse_scissor},
});

}  // namespace

std::span<const Syntax> shape_syntax() {
    return shape_commands;
}

}  // namespace plotd::text
