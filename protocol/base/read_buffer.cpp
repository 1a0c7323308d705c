#include "plotd/protocol/base/read_buffer.hpp"

#include <algorithm>

namespace plotd {
namespace {

constexpr std::size_t first_size = std::size_t{4} << 10;
constexpr std::size_t streaming_size = std::size_t{256} << 10;

}  // namespace

ByteSource source_of(std::string_view bytes) {
    return [bytes](std::span<char> space) mutable {
        const std::size_t count = bytes.copy(space.data(), space.size());
        bytes.remove_prefix(count);
        return count;
    };
}

bool ReadBuffer::fill() {
    return read(2 * bytes().size());
}

bool ReadBuffer::fill_to(std::size_t count) {
    while (bytes().size() < count) {
        if (!read(count)) {
            return false;
        }
    }
    return true;
}

bool ReadBuffer::read(std::size_t wanted) {
    if (ended_) {
        return false;
    }
    const std::string_view held = bytes();
    const std::size_t largest = std::max(wanted, streaming_size);
    const bool was_filled = end_ == storage_.size();
    const std::size_t size =
        std::clamp(storage_.size() * (was_filled ? 4 : 1), first_size, largest);
    if (size != storage_.size()) {
        std::vector<char> resized(size);
        std::ranges::copy(held, resized.begin());
        storage_ = std::move(resized);
    } else if (begin_ != 0) {
        std::ranges::copy(held, storage_.begin());
    }
    begin_ = 0;
    end_ = held.size();
    const std::size_t count = source_(std::span(storage_).subspan(end_));
    end_ += count;
    ended_ = count == 0;
    return !ended_;
}

}  // namespace plotd
