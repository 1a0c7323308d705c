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

    // The job that the file asks for: its page, and in a .plot file its devices and other options.
    virtual Open job() const = 0;

    // Its source is still being written, so the pen should follow it rather than wait for its end.
    virtual bool is_live() const { return false; }

    // What lies off its own page is no part of it, on whatever page it is put.
    virtual bool ends_at_page() const { return false; }

    // For a drawing that has no size of its own, before draw().
    virtual void use_page(Size /*page*/) {}

    // Called once.
    virtual void draw(Canvas& canvas) = 0;

    // What was left out or guessed, each kind once with its count. Complete after draw().
    virtual std::vector<std::string> warnings() const { return {}; }
};

}  // namespace plotd
