// A drawing that was made for a machine, kept until its extent is known.
#pragma once

#include <memory>

#include "plotd/clients/readers/kit/drawing.hpp"
#include "plotd/clients/readers/kit/kept_commands.hpp"
#include "plotd/clients/readers/kit/omissions.hpp"
#include "plotd/protocol/budget.hpp"

namespace plotd {

// See Drawing.
struct SketchFacts {
    std::vector<std::string> notes;
    std::vector<std::string> layers;
    std::uint64_t sheets = 1;
    Options options;            // that the file asks for, besides its page
    std::optional<Rect> paper;  // a sheet of its own, at whose edges the drawing ends
};

// Coordinates are millimetres from the machine's origin. y runs down, so it is mostly negative.
class Sketch final : public Canvas {
public:
    // All that is drawn is kept, and charged to `budget`.
    explicit Sketch(Budget budget = {}) : budget_(std::move(budget)) {}

    // The sketch does not measure curves, so the reader must add their extent.
    void include(const Rect& area) { bounds_ = bounds_.united(area); }

    // From now on, only what lies inside `window` counts towards the extent.
    void set_window(const std::optional<Rect>& window);

    bool is_empty();

    // Without a paper, its own page is made to fit the ink. Throws Error if that is too large.
    std::unique_ptr<Drawing> take(WarningList warnings, SketchFacts facts = {});

private:
    void send(const DrawingCommand& command, std::uint64_t line) override;

    Budget budget_;
    KeptCommands commands_;
    Rect bounds_ = Rect::none();
    std::optional<Rect> window_;
    PagePoint at_;
};

}  // namespace plotd
