// A folder that lasts as long as one test.
#pragma once

#include <fcntl.h>

#include <cstdlib>

#include "plotd/protocol/descriptor.hpp"

namespace plotd {

class ScratchFolder {
public:
    ScratchFolder() {
        std::string name = std::filesystem::temp_directory_path() / "plotd-test-XXXXXX";
        path_ = ::mkdtemp(name.data());
    }
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder() {
        std::error_code ignored;
        remove_all(path_, ignored);
    }

    const std::filesystem::path& path() const { return path_; }

    Descriptor create(const std::string& name) const {
        return Descriptor::open(path_ / name, O_WRONLY | O_CREAT | O_TRUNC);
    }

    std::string write(const std::string& name, std::string_view text) const {
        create(name).write(text);
        return path_ / name;
    }

    std::string read(const std::string& name) const {
        return Descriptor::open(path_ / name, O_RDONLY).read_all(1U << 30);
    }

private:
    std::filesystem::path path_;
};

}  // namespace plotd
