// The textures that a job has defined.
#pragma once

#include <map>

#include "plotd/drivers/kit/fill/fill.hpp"

namespace plotd {

// Each call throws Error for an invalid texture or texture number.
class Textures {
public:
    // A new size starts that texture afresh, in black.
    void define(const DefineTexture& command);

    // Null for 0.
    const Texture* find(std::uint32_t number) const;

private:
    std::map<std::uint32_t, Texture> textures_;
    std::uint64_t pixels_ = 0;
};

}  // namespace plotd
