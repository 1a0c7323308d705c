#include "plotd/drivers/svg/layered_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>

#include "plotd/protocol/base/error.hpp"

namespace plotd::svg_recorder {
namespace {

constexpr std::size_t most_held = std::size_t{256} << 10;

Descriptor nameless_file_beside(const std::string& path) {
    std::string name = path + ".XXXXXX";
    const int number = ::mkostemp(name.data(), O_CLOEXEC);
    if (number < 0) {
        throw_system_error("cannot make a scratch file beside " + path);
    }
    ::unlink(name.c_str());
    return {number, "the scratch file of " + path};
}

}  // namespace

std::string& LayeredFile::text(std::size_t layer) {
    if (layer >= layers_.size()) {
        layers_.resize(layer + 1);
    }
    return layers_[layer].text;
}

void LayeredFile::write_if_full() {
    std::size_t held = 0;
    for (const Layer& layer : layers_) {
        held += layer.text.size();
    }
    if (held < most_held) {
        return;
    }
    flush();
    for (Layer& layer : layers_) {
        if (!layer.text.empty()) {
            spill(layer);
        }
    }
}

void LayeredFile::flush() {
    file_.write(layers_[0].text);
    if (layers_[0].text.size() >= most_held / 2) {
        file_.start_writeback(0, 0);  // of all of it, so that finish() has little to wait for
    }
    layers_[0].text.clear();
}

void LayeredFile::spill(Layer& layer) {
    if (!spill_.is_open()) {
        spill_ = nameless_file_beside(file_.name());
    }
    spill_.write(layer.text);
    layer.spilled.push_back({spill_size_, layer.text.size()});
    spill_size_ += layer.text.size();
    std::string().swap(layer.text);
}

void LayeredFile::finish() {
    for (const Layer& layer : layers_) {
        for (const Extent& extent : layer.spilled) {
            std::string text(extent.size, '\0');
            spill_.read_at(extent.offset, text);
            file_.write(text);
        }
        file_.write(layer.text);
    }
    file_.sync();
}

}  // namespace plotd::svg_recorder
