// The shapes that CSS can give as a clip path: circle, ellipse, inset, polygon and path.

#include "plotd/clients/readers/svg/path_data.hpp"
#include "plotd/clients/readers/svg/shapes.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace {

// Its coordinates count from the corner of the box, whose size is the basis's viewport.
class CssShapeReader {
public:
    CssShapeReader(std::string_view arguments, const LengthBasis& basis)
        : in_(trim(arguments)), basis_(basis) {}

    std::optional<ClipPath::Part> read(const std::string& name) {
        ClipPath::Part part{{}, take_word("evenodd") ? FillRule::evenodd : FillRule::nonzero};
        take_word("nonzero");
        if (name == "circle" || name == "ellipse") {
            part.path = oval(name == "circle");
        } else if (name == "inset") {
            part.path = inset();
        } else if (name == "polygon") {
            while (const std::optional<double> x = length(Axis::x)) {
                part.path.go_to({*x, length(Axis::y).value_or(0)}, !part.path.empty());
            }
        } else if (name == "path" && (in_.take('"') || in_.take('\''))) {
            const std::string_view data =
                in_.take_while([](char c) { return c != '"' && c != '\''; });
            parse_path_data(data, part.path);
            in_.take();
        }
        return in_.finish() && !part.path.empty() ? std::optional(std::move(part)) : std::nullopt;
    }

private:
    bool take_word(std::string_view word) {
        Scanner ahead = in_;
        const bool is_next = is_keyword(ahead.word(), word);
        if (is_next) {
            ahead.skip_separator();
            in_ = ahead;
        }
        return is_next;
    }

    std::optional<double> length(Axis axis) {
        Scanner ahead = in_;
        const std::optional<double> value = scan_length(ahead, axis, basis_);
        if (value) {
            ahead.skip_separator();
            in_ = ahead;
        }
        return value;
    }

    Position centre() {
        const Dimensions size = basis_.viewport;
        Position at{size.width / 2, size.height / 2};
        const bool is_given = take_word("at");
        for (const Axis axis : {Axis::x, Axis::y}) {
            if (!is_given || take_word("center")) {
                continue;
            }
            if (const bool is_left = take_word("left"); is_left || take_word("right")) {
                at.x = is_left ? 0 : size.width;
            } else if (const bool is_top = take_word("top"); is_top || take_word("bottom")) {
                at.y = is_top ? 0 : size.height;
            } else if (const std::optional<double> given = length(axis)) {
                (axis == Axis::x ? at.x : at.y) = *given;
            }
        }
        return at;
    }

    Path oval(bool is_circle) {
        const bool is_far = take_word("farthest-side");
        take_word("closest-side");
        const std::optional<double> x = length(is_circle ? Axis::diagonal : Axis::x);
        const std::optional<double> y = is_circle ? x : length(Axis::y);
        const Position at = centre();
        const auto reach = [&](double a, double b) {
            return is_far ? std::max(std::abs(a), std::abs(b)) : std::min(std::abs(a), std::abs(b));
        };
        const Position sides{reach(at.x, basis_.viewport.width - at.x),
                             reach(at.y, basis_.viewport.height - at.y)};
        const Position radii{x.value_or(is_circle ? reach(sides.x, sides.y) : sides.x),
                             y.value_or(is_circle ? reach(sides.x, sides.y) : sides.y)};
        return rounded_rectangle(at - radii, at + radii, radii);
    }

    // The sides go round from the top, and one that is missing is as its opposite.
    Path inset() {
        std::array<double, 4> sides{};
        std::array<Scanner, 4> places{in_, in_, in_, in_};
        for (std::size_t i = 0; i < 4; ++i) {
            const Axis axis = i % 2 == 0 ? Axis::y : Axis::x;
            places.at(i) = in_;
            if (!length(axis)) {
                places.at(i) = places.at(i == 3 ? 1 : 0);
            }
            Scanner place = places.at(i);
            sides.at(i) = scan_length(place, axis, basis_).value_or(0);
        }
        const Position low{sides[3], sides[0]};
        const Position high{std::max(low.x, basis_.viewport.width - sides[1]),
                            std::max(low.y, basis_.viewport.height - sides[2])};
        const double radius = std::min({take_word("round") ? length(Axis::diagonal).value_or(0) : 0,
                                        (high.x - low.x) / 2, (high.y - low.y) / 2});
        return rounded_rectangle(low, high, {radius, radius});
    }

    Scanner in_;
    LengthBasis basis_;
};

}  // namespace

std::optional<ClipPath::Part> read_css_shape(std::string_view text, Rect box, LengthBasis basis) {
    const std::size_t open = text.find('(');
    const std::size_t close = text.rfind(')');
    if (close == std::string_view::npos || close < open) {
        return std::nullopt;
    }
    if (text.find("view-box") != std::string_view::npos) {
        box = {0, 0, basis.viewport.width, basis.viewport.height};
    }
    basis.viewport = {box.width(), box.height()};
    std::optional<ClipPath::Part> part =
        CssShapeReader(text.substr(open + 1, close - open - 1), basis)
            .read(lowercase(split(text.substr(0, open), ' ').back()));
    return part && part->path.transform(Affine::translation({box.left, box.top})) ? part
                                                                                  : std::nullopt;
}

}  // namespace plotd::svg
