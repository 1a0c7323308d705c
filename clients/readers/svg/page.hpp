// The page that a document asks for.
#pragma once

#include "plotd/clients/readers/kit/read_options.hpp"
#include "plotd/clients/readers/svg/style_sheet.hpp"
#include "plotd/clients/readers/svg/walk.hpp"

namespace plotd::svg {

struct Pages {
    PageFrame chosen;
    std::uint64_t count = 1;
    std::vector<std::string> notes;  // on how the size was found
};

// From the root's width and height, else its viewBox, else the extent of the drawing; or one of
// Inkscape's further pages. The document has passed check_expansion. Throws Error for a page that
// is not there, or that is outside the page size limit.
Pages read_pages(const Document& document, const StyleSheet& sheet, const ReadOptions& options,
                 Warnings& warnings);

}  // namespace plotd::svg
