#include "plotd/protocol/base/descriptor.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "plotd/protocol/base/error.hpp"

namespace plotd {

Descriptor::~Descriptor() {
    if (is_open()) {
        ::close(number_);
    }
}

Descriptor Descriptor::open(const std::filesystem::path& path, int flags, unsigned mode) {
    const int number = ::open(path.c_str(), flags | O_CLOEXEC, mode);
    if (number < 0) {
        throw_system_error("cannot open " + path.string());
    }
    return {number, path};
}

std::size_t Descriptor::read(std::span<char> space) const {
    while (true) {
        const ssize_t count = ::read(number_, space.data(), space.size());
        if (count >= 0) {
            return static_cast<std::size_t>(count);
        }
        if (errno != EINTR) {
            throw_system_error("cannot read " + name_);
        }
    }
}

std::string Descriptor::read_all(std::size_t limit) const {
    struct stat status {};
    const std::size_t expected = ::fstat(number_, &status) == 0 ? status.st_size : 0;
    std::string bytes;
    std::size_t size = 0;
    while (std::max(size, expected) <= limit) {
        if (size == bytes.size()) {
            bytes.resize(std::min(std::max({expected, 2 * size, std::size_t{4096}}), limit) + 1);
        }
        const std::size_t count = read(std::span(bytes).subspan(size));
        if (count == 0) {
            bytes.resize(size);
            return bytes;
        }
        size += count;
    }
    throw Error(fmt::format("{} passes the input file limit of {} bytes", name_, limit));
}

void Descriptor::write(std::string_view bytes) const {
    while (!bytes.empty()) {
        const ssize_t count = ::write(number_, bytes.data(), bytes.size());
        if (count >= 0) {
            bytes.remove_prefix(static_cast<std::size_t>(count));
        } else if (errno != EINTR) {
            throw_system_error("cannot write " + name_);
        }
    }
}

std::size_t Descriptor::read_at(std::uint64_t offset, std::span<char> space) const {
    const ssize_t count = ::pread(number_, space.data(), space.size(), static_cast<off_t>(offset));
    if (count < 0) {
        throw_system_error("cannot read " + name_);
    }
    return static_cast<std::size_t>(count);
}

void Descriptor::write_at(std::uint64_t offset, std::string_view bytes) const {
    errno = ENOSPC;  // the cause of a short write
    if (::pwrite(number_, bytes.data(), bytes.size(), static_cast<off_t>(offset)) !=
        static_cast<ssize_t>(bytes.size())) {
        throw_system_error("cannot write " + name_);
    }
}

void Descriptor::start_writeback(std::uint64_t offset, std::size_t size) const {
    ::sync_file_range(number_, static_cast<off_t>(offset), static_cast<off_t>(size),
                      SYNC_FILE_RANGE_WRITE);
}

void Descriptor::sync() const {
    if (::fsync(number_) != 0 && errno != EINVAL) {
        throw_system_error("cannot write " + name_);
    }
}

std::array<Descriptor, 2> socket_pair(const std::string& name) {
    std::array<int, 2> ends{};
    if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
        throw_system_error("cannot make a socket pair");
    }
    return {Descriptor(ends[0], name), Descriptor(ends[1], name)};
}

void sync_folder_of(const std::filesystem::path& file) {
    Descriptor::open(std::filesystem::absolute(file).parent_path(), O_RDONLY | O_DIRECTORY).sync();
}

}  // namespace plotd
