#include "plotd/clients/readers/svg/reader.hpp"

#include "plotd/clients/readers/svg/expansion.hpp"
#include "plotd/clients/readers/svg/page.hpp"
#include "plotd/clients/readers/svg/painter.hpp"
#include "plotd/clients/readers/svg/walk.hpp"
#include "plotd/protocol/units.hpp"

namespace plotd {
namespace {

// All that can refuse a file is done on construction. The geometry is then read as it is drawn, so
// it is never held, and the daemon works while the reader does.
class SvgDrawing final : public Drawing {
public:
    SvgDrawing(std::string bytes, const std::string& name)
        : source_(std::move(bytes), name),
          document_(source_, warnings_),
          sheet_(document_, source_, warnings_) {
        svg::check_expansion(document_, sheet_, source_);
        page_ = svg::read_page(document_, sheet_, source_, warnings_);
    }

    Open job() const override { return {.options = {{"page", to_string(page_)}}}; }

    void draw(Canvas& canvas) override {
        svg::Painter painter(canvas, page_, document_.layers(), warnings_);
        svg::walk(document_, sheet_, page_, warnings_,
                  [&](const svg::Figure& figure) { painter.paint(figure); });
    }

    std::vector<std::string> warnings() const override { return warnings_.lines(source_); }

private:
    svg::Source source_;
    svg::Warnings warnings_;
    svg::Document document_;
    svg::StyleSheet sheet_;
    Size page_;
};

}  // namespace

std::unique_ptr<Drawing> read_svg(std::string bytes, const std::string& name) {
    return std::make_unique<SvgDrawing>(std::move(bytes), name);
}

}  // namespace plotd
