#include "plotd/clients/readers/svg/true_size.hpp"

#include <fmt/format.h>

#include <array>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::svg {
namespace {

struct PaperMatch {
    std::string_view name;
    Size size;
    double dpi;
};

// Programs round a page up or down to whole pixels.
std::optional<PaperMatch> match_paper(std::optional<Dimensions> pixels,
                                      std::span<const double> dpis) {
    constexpr std::array names{"A4", "Letter", "A3", "A5",      "A2", "A1",
                               "A0", "A6",     "B4", "Tabloid", "B5", "Legal"};
    for (const double dpi : pixels ? dpis : std::span<const double>()) {
        for (const char* const name : names) {
            const Size upright = parse_size(name);
            const Size size = pixels->width > pixels->height ? upright.turned() : upright;
            if (std::abs(size.width * dpi / 25.4 - pixels->width) < 0.99 &&
                std::abs(size.height * dpi / 25.4 - pixels->height) < 0.99) {
                return PaperMatch{name, size, dpi};
            }
        }
    }
    return std::nullopt;
}

}  // namespace

TrueSize::TrueSize(Producer producer, std::optional<Dimensions> pixels)
    : producer_(std::move(producer)), pixels_(pixels) {
    if (const std::optional<PaperMatch> match = match_paper(pixels, producer_.dpis)) {
        dpi_ = match->dpi;
        paper_ = match->size;
    } else if (producer_.has_fixed_unit) {
        dpi_ = producer_.dpis.front();
    }
}

std::string TrueSize::note(Size page) const {
    const std::string size = fmt::format("{:g} × {:g} mm", std::round(page.width * 10) / 10,
                                         std::round(page.height * 10) / 10);
    if (producer_.has_fixed_unit) {
        return fmt::format(
            "{} counts {:g} pixels to an inch, so the page is {}; --dpi changes that",
            printable(producer_.name), dpi_, size);
    }
    if (paper_) {
        return fmt::format(
            "{} wrote a page that is {} at {:g} pixels to an inch, so it is taken as {}; --dpi "
            "changes that",
            producer_.name, match_paper(pixels_, producer_.dpis)->name, dpi_, size);
    }
    const std::optional<PaperMatch> hint =
        match_paper(pixels_, std::array{96.0, 72.0, 90.0, 300.0});
    return fmt::format(
        "{} does not say how long its pixels are. At {:g} to an inch, the page is {}; {}",
        producer_.name.empty() ? "the file" : producer_.name, dpi_, size,
        hint && hint->dpi != dpi_ ? fmt::format("--dpi {:g} makes it {}", hint->dpi, hint->name)
                                  : "--dpi changes that");
}

}  // namespace plotd::svg
