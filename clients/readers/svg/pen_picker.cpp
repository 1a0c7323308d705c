#include "plotd/clients/readers/svg/pen_picker.hpp"

#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

Pens::ByLayer layers_as_pens(std::span<const Layer> layers, bool mix_colours,
                             const ReadOptions& options) {
    if (options.by_colour() || layers.empty() || layers.front().is_plain_group) {
        return Pens::ByLayer::none;
    }
    return mix_colours ? Pens::ByLayer::numbered : Pens::ByLayer::all;
}

}  // namespace

PenPicker::PenPicker(std::span<const Layer> layers, bool layers_mix_colours,
                     const ReadOptions& options, Warnings& warnings)
    : pens_(layers, layers_as_pens(layers, layers_mix_colours, options), options.is_pdf_page,
            warnings),
      effects_(layers, warnings),
      numbers_pens_by_layer_(options.numbers_pens_by_layer) {}

const Pen& PenPicker::take(const Figure& figure, Colour colour) {
    const Pen& pen = pens_.choose(figure, colour);
    const std::uint32_t number =
        numbers_pens_by_layer_ ? std::min(figure.innermost_layer + 1, max_pen_number) : pen.number;
    if (&pen == pen_ && number == number_ && is_hidden_ != figure.is_chosen &&
        !(figure.is_chosen && effects_.has_changes(figure.innermost_layer))) {
        return pen;
    }
    pen_ = &pen;
    number_ = number;
    is_hidden_ = !figure.is_chosen;
    change_ = {.number = number, .colour = pen.colour, .label = pen.label, .is_hidden = is_hidden_};
    if (figure.is_chosen) {
        effects_.apply(figure.innermost_layer, *change_);
    }
    return pen;
}

std::optional<SelectPen> PenPicker::change_for(const Figure& figure) {
    if (is_hidden_ == figure.is_chosen) {
        is_hidden_ = !figure.is_chosen;
        return SelectPen{.number = std::max(number_, 1U), .is_hidden = is_hidden_};
    }
    return std::exchange(change_, std::nullopt);
}

}  // namespace plotd::svg
