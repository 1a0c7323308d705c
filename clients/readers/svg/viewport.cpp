#include "plotd/clients/readers/svg/viewport.hpp"

#include <array>

namespace plotd::svg {
namespace {

struct AspectRatio {
    bool is_kept = true;
    bool slices = false;
    Position alignment{0.5, 0.5};  // the share of the spare room that lies before the content
};

std::optional<double> share_named(std::string_view name) {
    if (name == "Min") {
        return 0;
    }
    if (name == "Mid") {
        return 0.5;
    }
    return name == "Max" ? std::optional(1.0) : std::nullopt;
}

std::optional<AspectRatio> parse_aspect_ratio(std::string_view text) {
    Scanner in(text);
    const auto next_word = [&] {
        in.skip_spaces();
        return in.word();
    };
    std::string_view align = next_word();
    if (align == "defer") {
        align = next_word();
    }
    const std::string_view scaling = next_word();
    if (!in.finish() || (!scaling.empty() && scaling != "meet" && scaling != "slice")) {
        return std::nullopt;
    }
    if (align.empty() || align == "none") {
        return AspectRatio{.is_kept = align.empty()};
    }
    if (align.size() != 8 || align[0] != 'x' || align[4] != 'Y') {
        return std::nullopt;
    }
    const std::optional<double> x = share_named(align.substr(1, 3));
    const std::optional<double> y = share_named(align.substr(5));
    return x && y ? std::optional(AspectRatio{true, scaling == "slice", {*x, *y}}) : std::nullopt;
}

}  // namespace

std::optional<ViewBox> read_view_box(const Element& element, Warnings& warnings) {
    Scanner in(element.node.attribute("viewBox").value());
    if (in.finish()) {
        return std::nullopt;
    }
    std::array<std::optional<double>, 4> numbers;
    for (std::optional<double>& number : numbers) {
        number = in.number();
        in.skip_separator();
    }
    if (!in.at_end() || numbers[2].value_or(-1) < 0 || numbers[3].value_or(-1) < 0 || !numbers[0] ||
        !numbers[1]) {
        warnings.add(unreadable_value, element.where());
        return std::nullopt;
    }
    return ViewBox{{*numbers[0], *numbers[1]}, {*numbers[2], *numbers[3]}};
}

std::optional<Viewport> fit_viewport(const Element& element, Dimensions area, Warnings& warnings) {
    const ViewBox box = read_view_box(element, warnings).value_or(ViewBox{{}, area});
    if (std::min({area.width, area.height, box.size.width, box.size.height}) <= 0) {
        return std::nullopt;
    }
    const std::optional<AspectRatio> given =
        parse_aspect_ratio(element.node.attribute("preserveAspectRatio").value());
    if (!given) {
        warnings.add(unreadable_value, element.where());
    }
    const AspectRatio ratio = given.value_or(AspectRatio{});
    double x_scale = area.width / box.size.width;
    double y_scale = area.height / box.size.height;
    if (ratio.is_kept) {
        x_scale = ratio.slices ? std::max(x_scale, y_scale) : std::min(x_scale, y_scale);
        y_scale = x_scale;
    }
    const Position corner{(area.width - box.size.width * x_scale) * ratio.alignment.x,
                          (area.height - box.size.height * y_scale) * ratio.alignment.y};
    const Affine scaling = Affine::scaling(x_scale, y_scale);
    return Viewport{Affine::translation(corner - scaling * box.origin) * scaling, box.size};
}

}  // namespace plotd::svg
