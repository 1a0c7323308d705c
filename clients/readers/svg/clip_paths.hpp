// Reads a <clipPath> as the shapes that it leaves visible.
#pragma once

#include "plotd/clients/readers/svg/figure.hpp"
#include "plotd/clients/readers/svg/references.hpp"
#include "plotd/clients/readers/svg/style.hpp"

namespace plotd::svg {

// Of the element that a clip path is on.
struct ClipSubject {
    Affine to_page;
    LengthBasis basis;
    std::function<Rect()> bounds;  // in its user units; asked for only if the clip path needs them
    std::size_t depth;
};

class ClipPaths {
public:
    ClipPaths(const Document& document, const StyleSheet& sheet, References& references,
              Warnings& warnings)
        : document_(document),
          cascade_(document, sheet, warnings),
          references_(references),
          warnings_(warnings) {}

    // It lies within `outer`.
    Clipping read(const Element& clip_path, const ClipSubject& subject, Clipping outer);

private:
    void add_child(const Element& child, const Style& parent, ClipSubject subject, ClipPath& clip,
                   const Clipping& within, bool is_used);

    const Document& document_;
    Cascade cascade_;
    References& references_;
    Warnings& warnings_;
};

}  // namespace plotd::svg
