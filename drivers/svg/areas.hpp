// The SVG text of fills and their clip regions.
#pragma once

#include <map>
#include <string>

#include "plotd/drivers/kit/fill/fill.hpp"

namespace plotd::svg_recorder {

class AreaWriter {
public:
    explicit AreaWriter(Size page) : page_(page) {}

    // With the definitions that it needs and that are not in the file yet.
    void append(std::string& text, const Fill& fill);

    std::vector<std::string> warnings() const;

private:
    // The tags that go round what a region is to cut.
    struct Wrapping {
        std::string start;
        std::string end;
    };

    // Both add to `text` the definitions that are needed.
    Wrapping wrap(std::string& text, const Clip& region);
    std::size_t define(std::string& text, const Clip& region);

    Size page_;
    std::map<std::weak_ptr<const Region>, std::size_t, std::owner_less<>> defined_;
    std::size_t regions_ = 0;
    std::uint64_t flattened_ = 0;
};

}  // namespace plotd::svg_recorder
