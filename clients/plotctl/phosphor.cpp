#include "plotd/clients/plotctl/phosphor.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <png.h>
#include <sndfile.h>

#include <cmath>
#include <numbers>

#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd::cli {
namespace {

// Light older than this many times the persistence is too faint to see.
constexpr double remembered = 6;
constexpr double screen_share = 0.94;  // of the picture, that full scale takes

struct Viewing {
    std::optional<double> at;
    double persistence;
    double exposure;
    int size;
    bool z_is_negative;

    static Viewing read(const Options& options) {
        OptionReader reader(options);
        const Viewing viewing{
            reader.number("at", 0, 1e9), reader.number("persistence", 0.0001, 1).value_or(0.02),
            reader.number("exposure", 0.001, 1000).value_or(1),
            static_cast<int>(reader.number("size", 64, 4096).value_or(800)),
            reader.choice<bool>("z-polarity", {{"positive", false}, {"negative", true}})};
        reader.refuse_unknown();
        return viewing;
    }
};

struct Excerpt {
    std::vector<float> values;
    std::size_t channels;
    double rate;
};

// The samples whose light is still there.
Excerpt read_excerpt(const std::string& path, const Viewing& viewing) {
    const Descriptor file = Descriptor::open(path, O_RDONLY);
    SF_INFO info{};
    const std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> sound(
        sf_open_fd(file.number(), SFM_READ, &info, SF_FALSE), sf_close);
    if (!sound) {
        throw Error(fmt::format("{}: {}", path, sf_strerror(nullptr)));
    }
    if (info.channels < 2 || info.frames < 2) {
        throw Error(path + (info.channels < 2 ? ": a picture needs two channels, X and Y"
                                              : ": it has no samples"));
    }
    const double rate = info.samplerate;
    const double seconds = static_cast<double>(info.frames) / rate;
    if (viewing.at > seconds) {
        throw OptionError("at", fmt::format("lies past the end, at {:.3f} s", seconds));
    }
    const sf_count_t end = viewing.at ? std::llround(*viewing.at * rate) : info.frames;
    const sf_count_t count =
        std::min<sf_count_t>(end, std::llround(remembered * viewing.persistence * rate) + 2);
    Excerpt excerpt{std::vector<float>(count * info.channels),
                    static_cast<std::size_t>(info.channels), rate};
    if (sf_seek(sound.get(), end - count, SEEK_SET) < 0 ||
        sf_readf_float(sound.get(), excerpt.values.data(), count) != count) {
        throw Error(path + ": it ends before its header says");
    }
    for (float& value : excerpt.values) {
        value = std::isfinite(value) ? std::clamp(value, -1.0F, 1.0F) : 0;
    }
    return excerpt;
}

class Light {
public:
    explicit Light(int size) : size_(size), levels_(static_cast<std::size_t>(size) * size) {}

    // Spreads `energy` evenly from a to b, in pixels.
    void sweep(PagePoint a, PagePoint b, double energy) {
        const int steps = 1 + static_cast<int>(2 * distance(a, b));
        for (int i = 0; i < steps; ++i) {
            const PagePoint p = between(a, b, (i + 0.5) / steps);
            const auto x = static_cast<int>(p.x);
            const auto y = static_cast<int>(p.y);
            for (const int dy : {0, 1}) {
                for (const int dx : {0, 1}) {
                    at(x + dx, y + dy) +=
                        energy / steps * std::abs((1 - dx - (p.x - x)) * (1 - dy - (p.y - y)));
                }
            }
        }
    }

    // A Gaussian blur, which gives each trace the profile of a beam's spot.
    Light blurred(double sigma) const {
        return blurred_and_turned(sigma).blurred_and_turned(sigma);
    }

    const std::vector<double>& levels() const { return levels_; }

private:
    double& at(int x, int y) { return levels_[static_cast<std::size_t>(y) * size_ + x]; }

    Light blurred_and_turned(double sigma) const {
        const auto reach = static_cast<int>(std::ceil(3 * sigma));
        std::vector<double> kernel;
        for (int i = -reach; i <= reach; ++i) {
            kernel.push_back(std::exp(-i * i / (2 * sigma * sigma)) /
                             (sigma * std::sqrt(2 * std::numbers::pi)));
        }
        Light result(size_);
        for (int y = 0; y < size_; ++y) {
            for (int x = 0; x < size_; ++x) {
                const double level = levels_[static_cast<std::size_t>(y) * size_ + x];
                for (int to = std::max(0, x - reach);
                     level > 0 && to <= std::min(size_ - 1, x + reach); ++to) {
                    result.at(y, to) += level * kernel[to - x + reach];
                }
            }
        }
        return result;
    }

    int size_;
    std::vector<double> levels_;
};

// The light is scaled so that it sums to 1 if the beam is never blanked.
Light expose(const Excerpt& excerpt, const Viewing& viewing) {
    const std::size_t count = excerpt.values.size() / excerpt.channels;
    const double half = (viewing.size - 1) / 2.0;
    const auto spot = [&](std::size_t i) {
        const float* const sample = &excerpt.values[i * excerpt.channels];
        return PagePoint{half * (1 + screen_share * sample[0]),
                         half * (1 - screen_share * sample[1])};
    };
    const auto brightness = [&](std::size_t i) {
        const double z = excerpt.channels > 2 ? excerpt.values[i * excerpt.channels + 2] : 1;
        return std::clamp(viewing.z_is_negative && excerpt.channels > 2 ? 1 - z : z, 0.0, 1.0);
    };
    Light light(viewing.size);
    const double fading = 1 / (viewing.persistence * excerpt.rate);
    for (std::size_t i = 1; i < count; ++i) {
        const double left = fading * std::exp(-fading * static_cast<double>(count - i));
        light.sweep(spot(i - 1), spot(i), left * std::min(brightness(i - 1), brightness(i)));
    }
    return light;
}

}  // namespace

void draw_phosphor(const std::string& recording, const std::string& picture,
                   const Options& options) {
    const Viewing viewing = Viewing::read(options);
    const Light light = expose(read_excerpt(recording, viewing), viewing);
    const double size = viewing.size;
    const Light core = light.blurred(std::max(0.6, size / 800));
    const Light glow = light.blurred(size / 100);

    // Green saturates first, so a bright trace turns white as it does on film.
    constexpr std::array<double, 3> tint{0.16, 1, 0.28};
    constexpr std::array<double, 3> dark{0.012, 0.035, 0.022};
    std::vector<png_byte> pixels;
    for (std::size_t i = 0; i < core.levels().size(); ++i) {
        const double level =
            0.07 * size * size * viewing.exposure * (core.levels()[i] + 0.5 * glow.levels()[i]);
        for (std::size_t channel = 0; channel < 3; ++channel) {
            pixels.push_back(static_cast<png_byte>(
                255 * (1 - std::exp(-dark[channel] - tint[channel] * level))));
        }
    }
    const auto side = static_cast<png_uint_32>(viewing.size);
    png_image image{
        .version = PNG_IMAGE_VERSION, .width = side, .height = side, .format = PNG_FORMAT_RGB};
    if (png_image_write_to_file(&image, picture.c_str(), 0, pixels.data(), 0, nullptr) == 0) {
        throw Error(fmt::format("cannot write {}: {}", picture, image.message));
    }
}

}  // namespace plotd::cli
