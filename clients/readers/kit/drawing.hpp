// What every file reader gives: a drawing that is ready to be sent, to any device.
#pragma once

#include <string>
#include <vector>

#include "plotd/canvas.hpp"
#include "plotd/clients/readers/kit/omissions.hpp"

namespace plotd {

struct DrawingFacts {
    Open job;  // its `page` or `own-page`, any other options, and in a .plot file its devices
    bool is_live = false;       // the pen should start without waiting for the drawing's end
    bool ends_at_page = false;  // ink beyond its own page is cut off, even on another page
    std::vector<std::string> layers;
    std::uint64_t sheets = 1;        // in its file
    std::vector<std::string> notes;  // how it was read, although nothing is amiss
    WarningList warnings;            // complete only after draw()
};

// A reader throws Error, as "NAME:LINE: cause", for a file that it cannot read. It does so before
// it returns the Drawing, so that a broken file plots nothing.
class Drawing {
public:
    virtual ~Drawing() = default;

    // Called once.
    virtual void draw(Canvas& canvas) = 0;

    const Open& job() const { return facts.job; }
    std::uint64_t sheets() const { return facts.sheets; }
    const std::vector<std::string>& notes() const { return facts.notes; }
    const std::vector<std::string>& warnings() const { return facts.warnings.on_lines.warnings; }
    const std::vector<std::string>& losses() const { return facts.warnings.on_lines.losses; }

    DrawingFacts facts;
};

}  // namespace plotd
