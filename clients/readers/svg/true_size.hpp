// How long a file's pixels are, and the line that tells the user so.
#pragma once

#include <optional>
#include <string>

#include "plotd/clients/readers/svg/length.hpp"
#include "plotd/clients/readers/svg/producer.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd::svg {

class TrueSize {
public:
    // `pixels` is the size of the page, if the file gives it in pixels.
    TrueSize(Producer producer, std::optional<Dimensions> pixels);

    double dpi() const { return dpi_; }

    // The paper that the page is, but for the program's rounding.
    std::optional<Size> paper() const { return paper_; }

    std::string note(Size page) const;

private:
    Producer producer_;
    std::optional<Dimensions> pixels_;
    double dpi_ = css_dpi;
    std::optional<Size> paper_;
};

}  // namespace plotd::svg
