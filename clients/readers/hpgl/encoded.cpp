// The encoded polylines of HP-GL/2's PE.
#include "plotd/clients/readers/hpgl/plotter.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd::hpgl_reader {
namespace {

// Digits come low first, from one range while more follow and from another for the last. The lowest
// bit is the sign.
double take_encoded(std::string_view& text, int bits) {
    const int base = 1 << bits;
    const int last_range = bits == 6 ? 191 : 95;
    std::uint64_t number = 0;
    for (int shift = 0; !text.empty() && shift < 48;) {
        const int byte = static_cast<unsigned char>(text.front()) & (bits == 6 ? 255 : 127);
        text.remove_prefix(1);
        if (byte >= last_range && byte < last_range + base) {
            number |= static_cast<std::uint64_t>(byte - last_range) << shift;
            return static_cast<double>(number >> 1) * (number % 2 == 1 ? -1 : 1);
        }
        if (byte >= 63 && byte < 63 + base) {
            number |= static_cast<std::uint64_t>(byte - 63) << shift;
            shift += bits;
        }
    }
    throw Error("a number in PE has no end");
}

}  // namespace

void Plotter::plot_encoded(const Instruction& instruction) {
    int bits = 6;
    double scale = 1;
    bool is_pen_up = false;  // these two hold for the next point only
    bool is_absolute = false;
    for (std::string_view text = instruction.text; !text.empty();) {
        const int flag = static_cast<unsigned char>(text.front()) & 127;
        if (flag >= 63 && flag < 127) {
            const Place given{take_encoded(text, bits) * scale, take_encoded(text, bits) * scale};
            if (is_pen_up) {
                lift_pen();
            }
            is_down_ = !is_pen_up;
            go_to(is_absolute ? scaling_.point(given) : at_ + scaling_.offset(given));
            is_pen_up = is_absolute = false;
            continue;
        }
        text.remove_prefix(1);
        is_pen_up |= flag == '<';
        is_absolute |= flag == '=';
        bits = flag == '7' ? 5 : bits;
        if (flag == ':') {
            ink_.set({"SP", {take_encoded(text, bits)}});
        } else if (flag == '>') {
            scale = std::exp2(-std::clamp(take_encoded(text, bits), -26.0, 26.0));
        }
    }
}

}  // namespace plotd::hpgl_reader
