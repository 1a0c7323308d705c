// A drawing that was made for a machine, kept until its extent is known.
#pragma once

#include <memory>

#include "plotd/clients/readers/kit/drawing.hpp"
#include "plotd/clients/readers/kit/kept_commands.hpp"
#include "plotd/protocol/budget.hpp"

namespace plotd {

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

    // The drawing ends at the edges of `paper`. Without one, its own page is made to fit the ink.
    // Throws Error if that page is too large.
    std::unique_ptr<Drawing> take(DrawingFacts facts, const std::optional<Rect>& paper = {});

private:
    void send(const DrawingCommand& command, std::uint64_t line) override;

    Budget budget_;
    KeptCommands commands_;
    Rect bounds_ = Rect::none();
    std::optional<Rect> window_;
    PagePoint at_;
    double stroke_reach_ = 0;  // how far a wide stroke lies beside its path
};

}  // namespace plotd
