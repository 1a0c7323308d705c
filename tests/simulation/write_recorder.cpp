// A library for LD_PRELOAD that tells a test of each change to the files in one folder.
//
// PLOTD_RECORDED_FOLDER names the folder, and PLOTD_RECORDER the test's socket. A call returns only
// when the test has answered, so the test can note what else had happened by then. The other end is
// tests/e2e/power_cuts/recorder.py.

// The checking versions of these calls are inline functions, which could not be defined again.
#undef _FORTIFY_SOURCE

#include <dlfcn.h>
#include <fcntl.h>
#include <sched.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <cstdarg>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <string>
#include <string_view>

namespace {

enum class Change : std::int64_t { create, make_folder, write, truncate, rename, remove, sync };

// The path and the data follow. The data of a rename are the new path.
struct Header {
    Change change;
    std::int64_t offset;
    std::uint64_t path_size;
    std::uint64_t data_size;
};

bool is_recorded(std::string_view path) {
    static const char* const folder = std::getenv("PLOTD_RECORDED_FOLDER");
    return folder != nullptr && path.starts_with(folder) && !path.ends_with(" (deleted)");
}

std::string path_of(int descriptor) {
    std::array<char, PATH_MAX> path{};
    const std::string link = "/proc/self/fd/" + std::to_string(descriptor);
    return ::readlink(link.c_str(), path.data(), path.size() - 1) < 0 ? "" : path.data();
}

int connect_to_test() {
    const char* const path = std::getenv("PLOTD_RECORDER");
    sockaddr_un address{.sun_family = AF_UNIX};
    std::string_view(path != nullptr ? path : "")
        .copy(address.sun_path, sizeof address.sun_path - 1);
    const int test = ::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (::connect(test, reinterpret_cast<sockaddr*>(&address), sizeof address) != 0) {
        std::abort();
    }
    return test;
}

void tell_test(Change change, std::string_view path, std::int64_t offset, std::string_view data) {
    static const int test = connect_to_test();
    const Header header{change, offset, path.size(), data.size()};
    std::string message(reinterpret_cast<const char*>(&header), sizeof header);
    message.append(path).append(data);
    for (std::string_view rest = message; !rest.empty();) {
        const ssize_t sent = ::send(test, rest.data(), rest.size(), MSG_NOSIGNAL);
        if (sent >= 0) {
            rest.remove_prefix(static_cast<std::size_t>(sent));
        } else if (errno != EINTR) {
            std::_Exit(EXIT_FAILURE);
        }
    }
    // Do not sleep: the test runs the simulated clock on when all the daemon's threads are asleep.
    char answer = 0;
    while (::recv(test, &answer, 1, MSG_DONTWAIT) < 0 && (errno == EAGAIN || errno == EINTR)) {
        ::sched_yield();
    }
}

// Holds other threads' changes back, so that the test hears of them in the order they were made.
std::mutex order;

template <typename Call>
auto record(Change change, std::string_view path, Call call, std::int64_t offset = 0,
            std::string_view data = {}) {
    if (!is_recorded(path)) {
        return call();
    }
    const std::lock_guard lock(order);
    const auto result = call();
    if (result >= 0) {
        tell_test(change, path, offset, change == Change::write ? data.substr(0, result) : data);
    }
    return result;
}

int open_file(const char* path, int flags, va_list rest) {
    const bool has_mode = (flags & O_CREAT) != 0 || (flags & O_TMPFILE) == O_TMPFILE;
    const mode_t mode = has_mode ? va_arg(rest, mode_t) : 0;
    const auto call = [&] {
        return static_cast<int>(::syscall(SYS_openat, AT_FDCWD, path, flags, mode));
    };
    if ((flags & O_CREAT) != 0 && ::access(path, F_OK) != 0) {
        return record(Change::create, path, call);
    }
    return (flags & O_TRUNC) != 0 ? record(Change::truncate, path, call) : call();
}

std::int64_t write_offset(int descriptor) {
    const bool appends = (::fcntl(descriptor, F_GETFL) & O_APPEND) != 0;
    return ::lseek(descriptor, 0, appends ? SEEK_END : SEEK_CUR);
}

int record_call(Change change, long number, int descriptor, off_t size = 0) {
    const auto call = [&] { return static_cast<int>(::syscall(number, descriptor, size)); };
    return record(change, path_of(descriptor), call, size);
}

}  // namespace

// The C library's headers give the parameters reserved names.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {

int open(const char* path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    const int descriptor = open_file(path, flags, rest);
    va_end(rest);
    return descriptor;
}

int open64(const char* path, int flags, ...) __attribute__((alias("open")));

int mkostemp(char* pattern, int flags) {
    static const auto next = reinterpret_cast<decltype(&mkostemp)>(::dlsym(RTLD_NEXT, "mkostemp"));
    return record(Change::create, pattern, [&] { return next(pattern, flags); });
}

int mkdir(const char* path, mode_t mode) noexcept {
    return record(Change::make_folder, path, [&] { return ::mkdirat(AT_FDCWD, path, mode); });
}

ssize_t write(int descriptor, const void* data, size_t size) {
    const auto call = [&] { return ::syscall(SYS_write, descriptor, data, size); };
    const std::string path = path_of(descriptor);
    const std::int64_t offset = is_recorded(path) ? write_offset(descriptor) : 0;
    return record(Change::write, path, call, offset, {static_cast<const char*>(data), size});
}

ssize_t pwrite(int descriptor, const void* data, size_t size, off_t offset) {
    const auto call = [&] { return ::syscall(SYS_pwrite64, descriptor, data, size, offset); };
    return record(Change::write, path_of(descriptor), call, offset,
                  {static_cast<const char*>(data), size});
}

ssize_t pwrite64(int descriptor, const void* data, size_t size, off64_t offset) {
    return pwrite(descriptor, data, size, offset);
}

int ftruncate(int descriptor, off_t size) noexcept {
    return record_call(Change::truncate, SYS_ftruncate, descriptor, size);
}

int ftruncate64(int descriptor, off64_t size) noexcept {
    return ftruncate(descriptor, size);
}

int fsync(int descriptor) {
    return record_call(Change::sync, SYS_fsync, descriptor);
}

int fdatasync(int descriptor) {
    return record_call(Change::sync, SYS_fdatasync, descriptor);
}

int rename(const char* from, const char* to) noexcept {
    const auto call = [&] { return ::renameat(AT_FDCWD, from, AT_FDCWD, to); };
    return record(Change::rename, from, call, 0, to);
}

int unlink(const char* path) noexcept {
    return record(Change::remove, path, [&] { return ::unlinkat(AT_FDCWD, path, 0); });
}

int remove(const char* path) noexcept {
    static const auto next = reinterpret_cast<int (*)(const char*)>(::dlsym(RTLD_NEXT, "remove"));
    return record(Change::remove, path, [&] { return next(path); });
}

}  // extern "C"
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
