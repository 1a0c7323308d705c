#include "plotd/clients/readers/dxf/sheets.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/error.hpp"

namespace plotd::dxf {
namespace {

// The viewport that shows the layout itself has the number 1. In a layout that was not open when
// the file was saved, viewports have no numbers, and that one comes first.
const Entity* own_window(const Block& block) {
    const Entity* first = nullptr;
    for (const Entity& entity : block.entities) {
        const Tag* const number = entity.type() == "VIEWPORT" ? entity.find(69) : nullptr;
        if (number != nullptr && number->value == 1) {
            return &entity;
        }
        if (number != nullptr && number->value <= 0 && first == nullptr) {
            first = &entity;
        }
    }
    return first;
}

void read_page_setup(const Record& layout, Sheet& sheet) {
    const Record setup = layout.part(100, "AcDbPlotSettings");
    const Size size{setup.number(44), setup.number(45)};
    const double unit =
        (setup.flags(72) == 0 ? 25.4 : 1) * setup.number(142, 1) / setup.number(143, 1);
    const bool is_in_pixels = setup.flags(72) == 2;
    if (size.width <= 0 || size.height <= 0 || is_in_pixels || !(unit > 1e-9 && unit < 1e9)) {
        return;
    }
    sheet.unit_mm = unit;
    const bool is_turned = (setup.flags(73) & 1) != 0;
    const Size turned = is_turned ? size.turned() : size;
    // The layout's limits are the corners of its paper. If they are out of date, the origin is
    // found from the margins and the offset of the plot.
    const Record tab = layout.part(100, "AcDbLayout");
    Vector3 low = tab.point(10) * unit;
    const Vector3 limits = tab.point(11) * unit - low;
    if (std::abs(limits.x - turned.width) + std::abs(limits.y - turned.height) > 1) {
        low = {-setup.number(is_turned ? 41 : 40) - setup.number(46),
               -setup.number(is_turned ? 40 : 41) - setup.number(47), 0};
    }
    sheet.paper = {low.x, -low.y - turned.height, low.x + turned.width, -low.y};
}

}  // namespace

std::vector<Sheet> sheets_of(Document& document) {
    std::map<const Block*, const Record*> layouts;
    for (const Record& layout : document.layouts()) {
        if (const Record* const owner = document.object(layout.part(100, "AcDbLayout").text(330))) {
            layouts[document.block(owner->text(2))] = &layout;
        }
    }
    const bool has_model = !document.model().entities.empty();
    std::multimap<int, Sheet> by_tab;
    for (const auto& [key, block] : document.blocks()) {
        if (!key.starts_with(paper_space)) {
            continue;
        }
        Sheet sheet{.name = "Layout", .block = &block, .window = own_window(block)};
        if (std::ranges::none_of(block.entities, [&](const Entity& entity) {
                return &entity != sheet.window && (has_model || entity.type() != "VIEWPORT");
            })) {
            continue;
        }
        int tab = 0;
        if (const Record* const layout = layouts[&block]) {
            try {
                sheet.name = document.decoded(layout->part(100, "AcDbLayout").text(1));
                tab = layout->part(100, "AcDbLayout").flags(71);
                read_page_setup(*layout, sheet);
            } catch (const Error& error) {
                throw Error(
                    fmt::format("{}:{}: {}", document.name(), layout->line(), error.what()));
            }
        }
        by_tab.emplace(tab, std::move(sheet));
    }
    std::vector<Sheet> sheets;
    if (has_model || by_tab.empty()) {
        sheets.push_back({"Model", &document.model()});
    }
    for (auto& [tab, sheet] : by_tab) {
        sheets.push_back(std::move(sheet));
    }
    return sheets;
}

}  // namespace plotd::dxf
