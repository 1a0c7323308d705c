// Sorts text that arrives in any order into one run for each layer, without holding it in memory.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "plotd/protocol/base/descriptor.hpp"

namespace plotd::svg_recorder {

// Layer 0 streams straight into the file. The others wait in a nameless file beside it until the
// end.
class LayeredFile {
public:
    explicit LayeredFile(Descriptor file) : file_(std::move(file)) {}

    // Append to this, and call write_if_full() after each batch. Valid until the next call.
    std::string& text(std::size_t layer);

    void write_if_full();
    void flush();
    void finish();

private:
    struct Extent {
        std::uint64_t offset;
        std::size_t size;
    };
    struct Layer {
        std::string text;
        std::vector<Extent> spilled;
    };

    void spill(Layer& layer);

    Descriptor file_;
    Descriptor spill_;
    std::uint64_t spill_size_ = 0;
    std::vector<Layer> layers_{1};
};

}  // namespace plotd::svg_recorder
