// A drawing that was made for a machine, kept until its extent is known.
#pragma once

#include <memory>

#include "plotd/clients/readers/kit/drawing.hpp"

namespace plotd {

// It is drawn on in millimetres from the machine's origin, with y down, so mostly at negative y.
class Sketch final : public Canvas {
public:
    // Curves are not measured: the reader adds their extent.
    void include(const Rect& area) { bounds_ = bounds_.united(area); }

    // Only what lies within counts towards the extent, from now on.
    void set_window(const std::optional<Rect>& window);

    bool is_empty();

    // Its page fits it. On a page that is given, the origin is the bottom left corner, unless the
    // drawing would then lie partly off a page that can hold it. Throws Error if it is too large.
    std::unique_ptr<Drawing> take(const std::optional<Size>& page,
                                  std::vector<std::string> warnings);

private:
    void send(const DrawingCommand& command, std::uint64_t line) override;

    std::string commands_;
    Rect bounds_ = Rect::none();
    std::optional<Rect> window_;
    PagePoint at_;
};

}  // namespace plotd
