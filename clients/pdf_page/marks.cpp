#include "plotd/clients/pdf_page/marks.hpp"

#include <fmt/format.h>

namespace plotd::pdf {

Marks::Marks(const Object& resources, Size page)
    : states_(dictionary_in(resources, "/ExtGState")), page_(Rect::of(page)) {}

// The mark covers the page, so that cairo drops it only if the clip hides everything.
std::string Marks::of_look(const std::string& start_tags, const Affine& to_page) {
    return paint({.svg = start_tags}, page_, to_page);
}

std::string Marks::of_loss(std::string_view what, const Rect& area, const Affine& to_page) {
    if (area.is_empty()) {
        return {};
    }
    // Only the first visible loss is named. So when numbers run short, later losses share one mark.
    const bool is_placed = marks_.size() < Mark::most / 2;
    const Rect box = is_placed ? area : page_;
    constexpr double mm = 25.4 / 72;
    std::string loss(what);
    if (is_placed) {
        loss += box.has_area()
                    ? fmt::format(" of {:.1f}x{:.1f} mm", box.width() * mm, box.height() * mm)
                    : "";
        loss += fmt::format(" at {:.0f},{:.0f}", box.left * mm, box.top * mm);
    }
    return paint({fmt::format(R"(<image x="{:f}" y="{:f}" width="{:f}" height="{:f}" href="-" )"
                              R"(plotd-loss="{} is left out"/>)",
                              box.left, box.top, box.width() + 0.001, box.height() + 0.001, loss)},
                 area, to_page);
}

std::string Marks::paint(const Mark& mark, const Rect& area, const Affine& to_page) {
    const auto [known, is_new] = numbers_.try_emplace(mark.svg, marks_.size());
    const std::string name = fmt::format("/plotdMark{}", known->second);
    if (is_new) {
        if (marks_.size() == Mark::most) {
            throw Error(fmt::format("the page has over {} layers, masks and pictures", Mark::most));
        }
        const double opacity =
            Mark::first_opacity + Mark::opacity_step * static_cast<double>(marks_.size());
        states_.replaceKey(name, Object::parse(fmt::format("<</ca {:.7f}>>", opacity)));
        marks_.push_back(mark);
    }
    return fmt::format("q {} gs 0 g {} cm 0 0 1 1 re f Q", name,
                       to_operands(inverted(to_page) * Affine::onto(area.grown(0.1))));
}

}  // namespace plotd::pdf
