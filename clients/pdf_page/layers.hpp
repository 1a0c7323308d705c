// The optional content groups that a page draws in.
#pragma once

#include <span>

#include "plotd/clients/pdf_page/objects.hpp"

namespace plotd::pdf {

class Layers {
public:
    explicit Layers(QPDF& file) : properties_(entry(file.getRoot(), "/OCProperties")) {}

    // The SVG start tag for what an /OC entry governs. A plain group if it names no layer.
    std::string enter(const Object& condition);

    // An empty SVG group for each layer that was entered, in the file's order.
    std::string declarations() const;

    // Shows the layers that have these names or numbers, even if the file hides them. False if
    // there are none.
    bool switch_on(std::span<const std::string> names);

private:
    std::vector<Object> entered_groups() const;

    Object properties_;
    std::set<QPDFObjGen> entered_;
};

}  // namespace plotd::pdf
