// Follows a drawing's Appearance, and decides what one job makes of it.
#pragma once

#include "plotd/daemon/pipeline/camera.hpp"
#include "plotd/drivers/kit/fill/fill.hpp"
#include "plotd/protocol/ink_options.hpp"

namespace plotd {

// What becomes of the strokes that follow.
struct StrokeRole {
    bool is_line = true;
    std::optional<FillPaint> paint;  // of their outline, if that is wanted
    Matrix nib;                      // as for WideStrokes
    StrokeShape shape;
};

class Looks {
public:
    // The options must outlive this. `magnification` is about what `layout` will be in the end.
    Looks(const InkOptions& options, const Matrix& layout, double magnification)
        : options_(options), layout_(layout), magnification_(magnification) {}

    // False for a command that is meant for the other kind of job, and for any Appearance in a job
    // that shows none. Call it for each command.
    bool takes(const DrawingCommand& command);

    // Throws Error for values that are out of range.
    void set(const Appearance& appearance, const Camera& camera);

    Colour paper() const { return options_.paper.value_or(paper_); }
    const Appearance& appearance() const { return appearance_; }
    bool has_colour() const { return appearance_.colour.has_value(); }

    // For a job that paints: the colour of the strokes, and their width on the page.
    std::optional<Colour> painted_colour() const;
    std::optional<double> painted_width() const;

    // For a job that cuts: the colour of thin strokes, unless they are so fine that they can only
    // be meant as cuts.
    std::optional<Colour> look_of_slits() const;

    // The fill as the job's options and the appearance change it.
    BeginFill adapted(BeginFill fill, bool is_flat) const;

    // Whether that fill is a plain area, for a job that composes its areas.
    bool is_area(const BeginFill& fill) const;

    // Adds what the appearance says. `fill` has been adapted.
    FillPaint paint_for(const BeginFill& fill, FillPaint paint, const Pen& pen, bool is_clipped);

    StrokeRole role_of_strokes(const Pen& pen, bool is_flat) const;

private:
    double width_on_page() const { return 2 * greatest_stretch(nib_) * magnification_; }
    bool is_wide(const Pen& pen) const;
    bool outlines(const Pen& pen, bool by_default) const;
    bool is_bare_paper(Colour colour) const;
    FillPaint with_appearance(FillPaint paint) const;

    const InkOptions& options_;
    Matrix layout_;
    double magnification_;
    bool skips_ = false;  // up to the next Appearance
    Colour paper_ = white;
    Appearance appearance_;
    Matrix nib_;
    std::shared_ptr<const PlacedGradient> gradient_;
    double deepest_contrast_ = 0;  // of the areas so far
};

}  // namespace plotd
