#include <png.h>

#include <cmath>

#include "plotd/drivers/raster/image.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd::raster {
namespace {

// libpng's callbacks for errors must not return. Throwing unwinds through it as its longjmp would.
struct PngWriter {
    explicit PngWriter(const Descriptor& file) {
        if (info == nullptr) {
            png_destroy_write_struct(&png, nullptr);
            throw std::bad_alloc();
        }
        const auto write = [](png_structp self, png_bytep bytes, std::size_t size) {
            static_cast<const Descriptor*>(png_get_io_ptr(self))
                ->write({reinterpret_cast<const char*>(bytes), size});
        };
        png_set_write_fn(png, const_cast<Descriptor*>(&file), write, [](png_structp) {});
    }
    PngWriter(const PngWriter&) = delete;
    PngWriter& operator=(const PngWriter&) = delete;
    ~PngWriter() { png_destroy_write_struct(&png, &info); }

    [[noreturn]] static void fail(png_structp /*png*/, png_const_charp message) {
        throw Error(std::string("cannot write the PNG: ") + message);
    }

    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, fail, nullptr);
    png_infop info = png_create_info_struct(png);
};

}  // namespace

void write_png(const Image& image, double dpi, bool has_alpha, const Descriptor& file,
               const Budget& budget) {
    const PngWriter writer(file);
    const int width = image.box().width();
    const int height = image.box().rows.end;
    const auto pixels_a_metre = static_cast<png_uint_32>(std::lround(dpi / 0.0254));
    png_set_IHDR(writer.png, writer.info, width, height, 8,
                 has_alpha ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_pHYs(writer.png, writer.info, pixels_a_metre, pixels_a_metre, PNG_RESOLUTION_METER);
    png_set_filter(writer.png, 0, PNG_FILTER_UP);
    png_set_compression_level(writer.png, 3);
    png_set_compression_buffer_size(writer.png, 1U << 16);
    png_write_info(writer.png, writer.info);

    std::vector<png_byte> row(4 * static_cast<std::size_t>(width));
    for (int y = 0; y < height; ++y) {
        check_unless_few_left(static_cast<std::size_t>(height - y) * width, budget);
        png_byte* out = row.data();
        for (const Pixel pixel : std::span(&image.at(0, y), width)) {
            const Pixel alpha = pixel >> 24;
            for (const int shift : {16, 8, 0}) {
                const Pixel channel = pixel >> shift & 255;
                *out++ = alpha % 255 == 0
                             ? channel
                             : std::min<Pixel>(255, (channel * 255 + alpha / 2) / alpha);
            }
            *out = alpha;
            out += has_alpha ? 1 : 0;
        }
        png_write_row(writer.png, row.data());
    }
    png_write_end(writer.png, nullptr);
    file.sync();
}

}  // namespace plotd::raster
