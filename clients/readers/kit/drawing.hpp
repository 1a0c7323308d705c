// What every file reader gives: a drawing that is ready to be sent.
#pragma once

#include <string>
#include <vector>

#include "plotd/canvas.hpp"

namespace plotd {

// A reader throws Error, as "NAME:LINE: cause", for a file that it cannot read. It does so before
// it returns the Drawing, so that a broken file plots nothing.
class Drawing {
public:
    virtual ~Drawing() = default;

    // The job that the file asks for: its `page` or `own-page`, any other options, and in a .plot
    // file its devices.
    virtual Open job() const = 0;

    // True if the file is still being written, so the pen should start without waiting for its end.
    virtual bool is_live() const { return false; }

    // True if ink beyond the drawing's own page is cut off, even when it is put on another page.
    virtual bool ends_at_page() const { return false; }

    // Gives the page to a drawing that has no size of its own. Call it before draw().
    virtual void use_page(Size /*page*/) {}

    // The names of its layers, and the number of sheets in its file.
    virtual std::vector<std::string> layers() const { return {}; }
    virtual std::uint64_t sheets() const { return 1; }

    // What the user should know of how it was read, although nothing is amiss.
    virtual std::vector<std::string> notes() const { return {}; }

    // Called once.
    virtual void draw(Canvas& canvas) = 0;

    // What was left out or guessed, each kind once with its count. Complete after draw().
    virtual std::vector<std::string> warnings() const { return {}; }

    // Those of the warnings that tell of ink which a viewer shows and the pen will not draw. They
    // stop a machine before the pen moves. Complete after draw().
    virtual std::vector<std::string> losses() const { return {}; }
};

}  // namespace plotd
