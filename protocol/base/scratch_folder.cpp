#include "plotd/protocol/base/scratch_folder.hpp"

#include <cstdlib>

#include "plotd/protocol/base/error.hpp"

namespace plotd {

ScratchFolder::ScratchFolder() {
    std::string name = std::filesystem::temp_directory_path() / "plotd-XXXXXX";
    if (::mkdtemp(name.data()) == nullptr) {
        throw_system_error("cannot make " + name);
    }
    path_ = name;
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    remove_all(path_, ignored);
}

}  // namespace plotd
