#include "plotd/protocol/text/syntax.hpp"

#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::text {
namespace {

Command parse_quad(Words& words) {
    const Numbers n(words, {4, 6, 8});
    return Quadratic{n.point(0, 2), n.point(1, 2)};
}

Command parse_cubic(Words& words) {
    const Numbers n(words, {6, 9, 12});
    return Cubic{n.point(0, 3), n.point(1, 3), n.point(2, 3)};
}

Command parse_circle(Words& words) {
    const Numbers n(words, {3, 4});
    const double radius = n[n.size() - 1];
    return Arc{{n[0], n[1], n.size() == 4 ? n[2] : 0}, radius, radius};
}

Command parse_ellipse(Words& words) {
    const Numbers n(words, {4, 5});
    return Arc{{n[0], n[1]}, n[2], n[3], n.get(4, 0)};
}

template <bool joined>
Command parse_arc(Words& words) {
    const Numbers n(words, {5, 7});
    if (n.size() == 5) {
        return Arc{{n[0], n[1]}, n[2], n[2], 0, n[3], n[4], joined};
    }
    return Arc{{n[0], n[1]}, n[2], n[3], n[4], n[5], n[6], joined};
}

Command parse_pen(Words& words) {
    words.expect_colour();
    SelectPen pen{parse_small_number(words.take())};
    // Directly after the number, even a word such as #red is meant as a colour, and not as a
    // comment.
    const auto usual = words.colour() ? std::nullopt : words.take_hash_word();
    if (!words.empty() && !words.at_setting()) {
        pen.width = parse_length(words.take());
    }
    OptionReader options(parse_options(words));
    if (const auto colour = usual ? usual : words.colour()) {
        pen.colour = parse_colour(*colour);
    }
    pen.label = options.text("label");
    pen.speed = options.get("speed", parse_speed);
    pen.intensity = options.get("intensity", parse_number);
    pen.height = options.get("height", parse_number);
    pen.passes = options.get("passes", parse_small_number);
    pen.axidraw = {options.get("axidraw-height", parse_number),
                   options.get("axidraw-speed", parse_number)};
    pen.resets = options.flag("reset").value_or(false);
    pen.pauses = options.flag("pause").value_or(false);
    pen.wait = options.get("wait", parse_number).value_or(0);
    pen.is_hidden = options.flag("hidden").value_or(false);
    options.refuse_unknown();
    return pen;
}

Command parse_text(Words& words) {
    Text text;
    if (!words.take_finite_number(text.at.x) || !words.take_finite_number(text.at.y)) {
        throw UsageError("no position");
    }
    words.take_finite_number(text.at.z);
    if (words.empty()) {
        throw UsageError("no text");
    }
    text.text = words.take_text();
    OptionReader options(parse_options(words));
    text.size = options.get("size", parse_length).value_or(text.size);
    text.font = options.text("font").value_or("");
    text.align = options.choice<Text::Align>("align", {{"left", Text::Align::left},
                                                       {"centre", Text::Align::centre},
                                                       {"center", Text::Align::centre},
                                                       {"right", Text::Align::right}});
    options.refuse_unknown();
    return text;
}

Command parse_frame(Words& words) {
    const Numbers n(words, {0, 1});
    OptionReader options(parse_options(words));
    const Frame frame{n.size() == 1 ? std::optional(n[0]) : std::nullopt,
                      options.get("at", parse_number)};
    options.refuse_unknown();
    return frame;
}

Projection parse_projection_kind(Words& words) {
    const std::string kind = lowercase(words.take());
    if (kind == "page") {
        return PageProjection{};
    }
    if (kind == "identity") {
        return Matrix{};
    }
    if (kind == "frustum" || kind == "ortho") {
        const Numbers n(words, {6});
        const auto make = kind == "frustum" ? Matrix::frustum : Matrix::ortho;
        return make(n[0], n[1], n[2], n[3], n[4], n[5]);
    }
    if (kind == "perspective") {
        const Numbers n(words, {3});
        return Perspective{n[0], n[1], n[2]};
    }
    if (kind == "matrix") {
        return Matrix::from_rows(Numbers(words, {16}).all());
    }
    throw UsageError(quote(kind));
}

Command parse_projection(Words& words) {
    const Projection projection = parse_projection_kind(words);
    OptionReader options(parse_options(words));
    const bool clip_depth = options.choice<bool>("planes", {{"6", true}, {"4", false}});
    const std::optional<double> aspect = options.get("aspect", parse_number);
    options.refuse_unknown();
    return SetProjection{projection, clip_depth, aspect};
}

Command parse_viewport(Words& words) {
    if (words.take("page")) {
        return SetViewport{};
    }
    return SetViewport{Numbers(words, {4}).area()};
}

Command parse_translate(Words& words) {
    const Numbers n(words, {2, 3});
    return Transform{Matrix::translation({n[0], n[1], n.get(2, 0)})};
}

Command parse_scale(Words& words) {
    const Numbers n(words, {1, 2, 3});
    return Transform{Matrix::scaling({n[0], n.get(1, n[0]), n.get(2, n.size() == 1 ? n[0] : 1)})};
}

Command parse_rotate(Words& words) {
    const Numbers n(words, {1, 4});
    return Transform{Matrix::rotation(n[0], n.size() == 4 ? n.vector(1) : Vector3{0, 0, 1})};
}

Command parse_transform(Words& words) {
    const Numbers n(words, {6, 16});
    return Transform{n.size() == 6 ? Matrix::affine(n[0], n[1], n[2], n[3], n[4], n[5])
                                   : Matrix::from_rows(n.all())};
}

Command parse_look_at(Words& words) {
    const Numbers n(words, {6, 9});
    const Vector3 up = n.size() == 9 ? n.vector(6) : Vector3{0, 1, 0};
    return Transform{Matrix::look_at(n.vector(0), n.vector(3), up)};
}

constexpr std::string_view arc_arguments = "CX CY R START SWEEP | CX CY RX RY ROTATION START SWEEP";

constexpr auto drawing_commands = std::to_array<Syntax>({
    {"close", "", parse_plain<Close>},
    {"quad", "CX CY X Y (or points of 3 or 4 numbers)", parse_quad},
    {"cubic", "C1X C1Y C2X C2Y X Y (or points of 3 or 4 numbers)", parse_cubic},
    {"circle", "CX CY [CZ] R", parse_circle},
    {"ellipse", "CX CY RX RY [ROTATION]", parse_ellipse},
    {"arc", arc_arguments, parse_arc<false>},
    {"arcto", arc_arguments, parse_arc<true>},
    {"pen",
     "N [#RRGGBB] [WIDTH] [label=TEXT] [speed=MM/S] [intensity=0..1] [height=H] "
     "[passes=N] [reset=on] [pause=on] [wait=SECONDS] [hidden=on]",
     parse_pen},
    {"text", R"(X Y [Z] "TEXT" [size=HEIGHT] [align=left|centre|right] [font=NAME])", parse_text},
    {"frame", "[SECONDS] [at=SECONDS]", parse_frame},
    {"projection",
     "page | identity | frustum L R B T N F | ortho L R B T N F | perspective FOVY NEAR FAR | "
     "matrix M00 ... M33 [planes=4] [aspect=N]",
     parse_projection},
    {"viewport", "X Y WIDTH HEIGHT | page", parse_viewport},
    {"push", "", parse_plain<PushTransform>},
    {"pop", "", parse_plain<PopTransform>},
    {"reset", "", parse_plain<ResetTransform>},
    {"translate", "X Y [Z]", parse_translate},
    {"scale", "S | SX SY [SZ]", parse_scale},
    {"rotate", "DEGREES [AX AY AZ]", parse_rotate},
    {"transform", "A B C D E F | M00 ... M33", parse_transform},
    {"lookat", "EX EY EZ TX TY TZ [UX UY UZ]", parse_look_at},
});

}  // namespace

std::span<const Syntax> drawing_syntax() {
    return drawing_commands;
}

}  // namespace plotd::text
