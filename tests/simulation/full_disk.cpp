// A library for LD_PRELOAD that makes one folder behave as if its disk were full.
//
// PLOTD_FULL_FOLDER names the folder. Its disk is full while the symbolic link PLOTD_FULL_SWITCH
// exists, and the link's target says in which way:
//
//   full           no file can be made or get another block, and statvfs() says so
//   quota          the same, but statvfs() still sees room
//   copy-on-write  as `full`, and no block can be rewritten either, as on Btrfs or ZFS
//
// The other end is tests/e2e/sequences/workshop.py.

// The checking versions of these calls are inline functions, which could not be defined again.
#undef _FORTIFY_SOURCE

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <cstdarg>
#include <cstdlib>
#include <string>
#include <string_view>

namespace {

constexpr off_t block_bytes = 4096;

std::string link_target(const char* link) {
    const int error = errno;
    std::array<char, PATH_MAX> target{};
    const bool is_link = link != nullptr && ::readlink(link, target.data(), target.size() - 1) > 0;
    errno = error;
    return is_link ? target.data() : "";
}

// Empty while there is room.
std::string way_of_being_full() {
    static const char* const link = std::getenv("PLOTD_FULL_SWITCH");
    return link_target(link);
}

bool is_on_full_disk(std::string_view path) {
    static const char* const folder = std::getenv("PLOTD_FULL_FOLDER");
    return folder != nullptr && path.starts_with(folder) && !way_of_being_full().empty();
}

bool is_on_full_disk(int descriptor) {
    return !way_of_being_full().empty() &&
           is_on_full_disk(link_target(("/proc/self/fd/" + std::to_string(descriptor)).c_str()));
}

int no_space() {
    errno = ENOSPC;
    return -1;
}

// A write is cut short at the end of the file's last block.
size_t bytes_that_fit(int descriptor, off_t offset, size_t size) {
    struct stat status {};
    if (way_of_being_full() == "copy-on-write" || ::fstat(descriptor, &status) != 0) {
        return 0;
    }
    const off_t end = (status.st_size + block_bytes - 1) / block_bytes * block_bytes;
    return std::min(size, static_cast<size_t>(std::max<off_t>(0, end - offset)));
}

bool would_make_entry(const char* path) {
    return is_on_full_disk(path) && ::access(path, F_OK) != 0;
}

template <class Figures>
int report_room(const char* call, const char* path, Figures* figures) {
    const auto next = reinterpret_cast<int (*)(const char*, Figures*)>(::dlsym(RTLD_NEXT, call));
    const int result = next(path, figures);
    if (result == 0 && is_on_full_disk(path) && way_of_being_full() != "quota") {
        figures->f_bfree = figures->f_bavail = 0;
    }
    return result;
}

}  // namespace

// The C library's headers give the parameters reserved names.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {

int open(const char* path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    const bool has_mode = (flags & O_CREAT) != 0 || (flags & O_TMPFILE) == O_TMPFILE;
    const mode_t mode = has_mode ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    if ((flags & O_CREAT) != 0 && would_make_entry(path)) {
        return no_space();
    }
    return static_cast<int>(::syscall(SYS_openat, AT_FDCWD, path, flags, mode));
}

int open64(const char* path, int flags, ...) __attribute__((alias("open")));

int mkostemp(char* pattern, int flags) {
    static const auto next = reinterpret_cast<decltype(&mkostemp)>(::dlsym(RTLD_NEXT, "mkostemp"));
    return is_on_full_disk(pattern) ? no_space() : next(pattern, flags);
}

int mkdir(const char* path, mode_t mode) noexcept {
    return would_make_entry(path) ? no_space() : ::mkdirat(AT_FDCWD, path, mode);
}

ssize_t write(int descriptor, const void* data, size_t size) {
    if (size != 0 && is_on_full_disk(descriptor)) {
        const bool appends = (::fcntl(descriptor, F_GETFL) & O_APPEND) != 0;
        const off_t offset = ::lseek(descriptor, 0, appends ? SEEK_END : SEEK_CUR);
        if (size = bytes_that_fit(descriptor, offset, size); size == 0) {
            return no_space();
        }
    }
    return ::syscall(SYS_write, descriptor, data, size);
}

ssize_t pwrite(int descriptor, const void* data, size_t size, off_t offset) {
    if (size != 0 && is_on_full_disk(descriptor)) {
        if (size = bytes_that_fit(descriptor, offset, size); size == 0) {
            return no_space();
        }
    }
    return ::syscall(SYS_pwrite64, descriptor, data, size, offset);
}

ssize_t pwrite64(int descriptor, const void* data, size_t size, off64_t offset) {
    return pwrite(descriptor, data, size, offset);
}

int statvfs(const char* path, struct statvfs* figures) noexcept {
    return report_room("statvfs", path, figures);
}

int statvfs64(const char* path, struct statvfs64* figures) noexcept {
    return report_room("statvfs64", path, figures);
}

}  // extern "C"
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
