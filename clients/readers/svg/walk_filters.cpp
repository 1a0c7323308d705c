// The part of a walk that finds what a filter does to the edges of a shape. No filter is run.

#include <limits>

#include "plotd/clients/readers/svg/walker.hpp"

namespace plotd::svg {
namespace {

bool takes_input(const Element& step, std::string_view input) {
    return step.node.attribute("in").value() == input ||
           step.node.attribute("in2").value() == input;
}

// In user units, and 0 if the sharp shape is part of the result. Infinite if the result is only the
// shape's shadow.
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

// Most filters only blur, tint or shade a shape. This words the loss from one that does more.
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

void Walker::apply_filter(const Element& element, const Element& filter, Inherited& context) {
    references_.spend(filter, 8 * std::uint64_t{filter.descendants});
    const auto [entry, is_new] = blurs_and_losses_.try_emplace(&filter);
    if (is_new) {
        entry->second = {blur_from_filter(filter), loss_from_filter(filter)};
    }
    const auto [blur, loss] = entry->second;
    context.blur = std::max(context.blur, blur * context.to_page.mean_scale());
    if (!loss.empty() && is_seen({}, context)) {
        warnings_.add_loss(loss, element.where());
    }
    if (context.mask != nullptr) {
        context.mask->take_filter(filter);
    }
}

}  // namespace plotd::svg
