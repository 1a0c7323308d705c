// A job's output file, written in large pieces.
#pragma once

#include <string>

#include "plotd/protocol/base/descriptor.hpp"

namespace plotd {

class TextFile {
public:
    explicit TextFile(Descriptor file) : file_(std::move(file)) {}

    // Append to this, and call write_if_full() after each batch.
    std::string& text() { return text_; }

    void write_if_full() {
        if (text_.size() >= std::size_t{128} << 10) {
            flush();
        }
    }

    void flush() {
        file_.write(text_);
        text_.clear();
    }

    void finish() {
        flush();
        file_.sync();
    }

private:
    Descriptor file_;
    std::string text_;
};

}  // namespace plotd
