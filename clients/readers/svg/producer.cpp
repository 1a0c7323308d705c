#include "plotd/clients/readers/svg/producer.hpp"

namespace plotd::svg {

bool is_in_illustrators_points(std::string_view text, const Element& root) {
    const std::string_view width = root.node.attribute("width").value();
    return (text.substr(0, 512).find("Adobe Illustrator") != std::string_view::npos ||
            !root.node.attribute("data-name").empty()) &&
           width.find_first_of("cimt") == std::string_view::npos;
}

}  // namespace plotd::svg
