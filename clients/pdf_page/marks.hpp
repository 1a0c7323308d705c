// Numbers a page's marks, and writes the content that paints them.
#pragma once

#include <map>

#include "plotd/clients/pdf_page/objects.hpp"
#include "plotd/clients/readers/pdf/page_facts.hpp"

namespace plotd::pdf {

// Areas are in points from the page's top left corner, and `to_page` leads there from the units in
// force where the content goes.
class Marks {
public:
    // The graphics states that the marks use are added to `resources`.
    Marks(const Object& resources, Size page);

    std::string of_look(const std::string& start_tags, const Affine& to_page);

    // `what` is such as "a picture".
    std::string of_loss(std::string_view what, const Rect& area, const Affine& to_page);

    const std::vector<Mark>& all() const { return marks_; }

private:
    std::string paint(const Mark& mark, const Rect& area, const Affine& to_page);

    Object states_;
    Rect page_;
    std::vector<Mark> marks_;
    std::map<std::string, std::size_t> numbers_;
};

}  // namespace plotd::pdf
