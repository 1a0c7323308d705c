#include "plotd/clients/plotctl/lettering.hpp"

#include <fmt/format.h>

#include "plotd/clients/readers/kit/ink_extent.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::cli {
namespace {

constexpr double usual_letter_size = 10;
constexpr double widest_text_margin = 20;  // which clears what an HP-GL plotter cannot reach

class TextDrawing final : public Drawing {
public:
    TextDrawing(Text text, std::vector<std::string> notes) : text_(std::move(text)) {
        facts.job.options["name"] = "text";
        facts.notes = std::move(notes);
    }

    void draw(Canvas& canvas) override { canvas.command(text_); }

private:
    Text text_;
};

}  // namespace

std::unique_ptr<Drawing> lay_out_text(const Lettering& lettering, Size page, TextLayout layout) {
    if (lettering.text.size() > max_text_bytes) {
        throw Error(fmt::format("the text passes the limit of {} bytes", max_text_bytes));
    }
    check_utf8(lettering.text);
    const bool is_sign = layout == TextLayout::sign;
    const Rect extent = extent_of_text(lettering.text, Font::named(lettering.font));
    if (extent.is_empty()) {
        throw Error("the text is blank, so there is nothing to draw");
    }
    const Rect room =
        Rect::of(page).grown(-std::min(widest_text_margin, std::min(page.width, page.height) / 10));
    const double largest = std::min(room.width() / extent.width(), room.height() / extent.height());
    const double size =
        lettering.size.value_or(is_sign ? largest : std::min(largest, usual_letter_size));
    const Text::Align align =
        lettering.align.value_or(is_sign ? Text::Align::centre : Text::Align::left);
    const Vector3 at{
        room.left + room.width() * static_cast<int>(align) / 2,
        is_sign ? room.centre().y - size * extent.centre().y : room.top - size * extent.top};

    std::vector<std::string> notes;
    if (size > largest) {
        notes.push_back(
            fmt::format("at this size the text runs past the page's margins; the largest that fits "
                        "is {:.3g} mm",
                        largest));
    }
    return std::make_unique<TextDrawing>(Text{lettering.text, at, size, align, lettering.font},
                                         std::move(notes));
}

}  // namespace plotd::cli
