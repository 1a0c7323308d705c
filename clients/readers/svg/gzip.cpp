#include "plotd/clients/readers/svg/gzip.hpp"

#include <fmt/format.h>
#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>

#include "plotd/protocol/base/error.hpp"

namespace plotd::svg {

std::string gunzip(std::string_view bytes, std::size_t limit, const std::string& name,
                   const Budget& budget) {
    constexpr int gzip_wrapper = 16;
    z_stream stream{};
    if (inflateInit2(&stream, MAX_WBITS + gzip_wrapper) != Z_OK) {
        throw std::bad_alloc();
    }
    const std::unique_ptr<z_stream, int (*)(z_stream*)> ender(&stream, inflateEnd);
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = static_cast<uInt>(bytes.size());

    std::string text;
    const auto error = [&](std::string_view cause) {
        return Error(fmt::format("{}:{}: {}", name, std::ranges::count(text, '\n') + 1, cause));
    };
    std::array<char, 65536> block{};
    while (true) {
        stream.next_out = reinterpret_cast<Bytef*>(block.data());
        stream.avail_out = block.size();
        const int status = inflate(&stream, Z_NO_FLUSH);
        const std::size_t count = block.size() - stream.avail_out;
        if (text.size() + count > limit) {
            throw error(
                fmt::format("unpacked, the file passes the input limit of {} bytes", limit));
        }
        budget.keep(2 * count);  // the text moves as it grows
        text.append(block.data(), count);
        if (status == Z_STREAM_END) {
            // A gzip file may be several members, one after another.
            if (!is_gzip(bytes.substr(bytes.size() - stream.avail_in))) {
                budget.earn_unpacked(bytes.size(), text.size());
                return text;
            }
            inflateReset(&stream);
        } else if (status != Z_OK) {
            throw error(status == Z_BUF_ERROR ? "the compressed data is cut short"
                                              : "the compressed data is damaged");
        }
    }
}

}  // namespace plotd::svg
