#include "plotd/drivers/vst/frame.hpp"

#include <cmath>

#include "plotd/drivers/kit/route/simplify.hpp"

namespace plotd::vst {
namespace {

constexpr std::uint32_t point_flag = 2U << 30;
constexpr std::uint32_t end_of_frame = 0x01010101;
constexpr double top_step = 4095;
constexpr double top_brightness = 63;

void append_word(std::string& bytes, std::uint32_t word) {
    for (const int shift : {24, 16, 8, 0}) {
        bytes += static_cast<char>(word >> shift);
    }
}

std::uint32_t to_steps(double level) {
    return static_cast<std::uint32_t>(
        std::lround((std::clamp(level, -1.0, 1.0) + 1) / 2 * top_step));
}

}  // namespace

EncodedFrame encode_frame(scope::Picture picture, const scope::ScreenSettings& settings, Size page,
                          const Budget& of_job) {
    const Budget budget = budget_for(picture, of_job);
    const scope::Deflection deflection = settings.deflection.for_page(page);
    picture = arrange(std::move(picture), most_points / 2, settings.keeps_order, budget);
    const double step = deflection.full_scale() / top_step;
    for (double tolerance = step / 2; picture.paths.points().size() > most_points;
         tolerance *= 1.5) {
        picture.is_simplified |= tolerance > step;
        picture.paths = simplify_paths(picture.paths, tolerance, budget);
    }

    EncodedFrame frame{{}, picture.is_simplified};
    append_word(frame.bytes, 0);
    for (std::size_t i = 0; i < picture.paths.size(); ++i) {
        std::uint32_t brightness = 0;  // makes the first point a move
        for (const PagePoint point : picture.paths[i]) {
            const auto [x, y] = deflection(point);
            frame.is_overdriven |= scope::is_past_full_scale(x) || scope::is_past_full_scale(y);
            append_word(frame.bytes,
                        point_flag | brightness << 24 | to_steps(x) << 12 | to_steps(y));
            brightness =
                static_cast<std::uint32_t>(std::ceil(picture.intensities[i] * top_brightness));
        }
    }
    append_word(frame.bytes, end_of_frame);
    return frame;
}

}  // namespace plotd::vst
