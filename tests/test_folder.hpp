// A scratch folder with what tests do in it.
#pragma once

#include <fcntl.h>

#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/scratch_folder.hpp"

namespace plotd {

class TestFolder : public ScratchFolder {
public:
    Descriptor create(const std::string& name) const {
        return Descriptor::open(path() / name, O_WRONLY | O_CREAT | O_TRUNC);
    }

    std::string write(const std::string& name, std::string_view text) const {
        create(name).write(text);
        return path() / name;
    }

    std::string read(const std::string& name) const {
        return Descriptor::open(path() / name, O_RDONLY).read_all(1U << 30);
    }
};

}  // namespace plotd
