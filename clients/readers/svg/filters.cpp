#include "plotd/clients/readers/svg/filters.hpp"

#include <limits>

#include "plotd/clients/readers/svg/scanner.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace {

bool takes_input(const Element& step, std::string_view input) {
    return step.node.attribute("in").value() == input ||
           step.node.attribute("in2").value() == input;
}

double blur_from_filter(const Element& filter) {
    const Element* const blur = filter.find_within("feGaussianBlur");
    const auto adds_other_layer = [](const Element& step) {
        const std::string_view name = step.local_name();
        return name == "feBlend" || name == "feMerge" ||
               (name == "feComposite" && !takes_input(step, "SourceAlpha"));
    };
    if (blur == nullptr || std::any_of(blur, filter.after(), adds_other_layer)) {
        return 0;
    }
    if (takes_input(*filter.first_child(), "SourceAlpha")) {
        return std::numeric_limits<double>::infinity();
    }
    return Scanner(blur->attribute("stdDeviation")).number().value_or(0);
}

std::string_view loss_from_filter(const Element& filter) {
    const auto has = [&](std::string_view name) { return filter.find_within(name) != nullptr; };
    if (has("feImage")) {
        // Cairo writes a PDF's blended objects in this way.
        return "pictures that a filter brings in are left out";
    }
    const Element* const offset = filter.find_within("feOffset");
    const bool moves = offset != nullptr && filter.descendants == 1 &&
                       (offset->node.attribute("dx").as_double() != 0 ||
                        offset->node.attribute("dy").as_double() != 0);
    return moves || has("feTile") || has("feDisplacementMap")
               ? "filters that move, repeat or distort a shape are not applied"
               : "";
}

}  // namespace

FilterEffect effect_of(const Element& filter) {
    return {blur_from_filter(filter), loss_from_filter(filter)};
}

}  // namespace plotd::svg
