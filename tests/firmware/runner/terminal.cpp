#include "terminal.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/inotify.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <system_error>

namespace runner {
namespace {

int checked(int result) {
    if (result < 0) {
        throw std::system_error(errno, std::generic_category(), "cannot make a pseudo-terminal");
    }
    return result;
}

std::string read_waiting(int descriptor) {
    std::array<char, 4096> buffer{};
    const ssize_t count = ::read(descriptor, buffer.data(), buffer.size());
    return {buffer.data(), count > 0 ? static_cast<std::size_t>(count) : 0};
}

}  // namespace

Terminal::Terminal()
    : master_(checked(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK))),
      openings_(checked(inotify_init1(IN_NONBLOCK))) {
    checked(grantpt(master_));
    checked(unlockpt(master_));
    path_ = ptsname(master_);
    // A new terminal echoes, which would send the firmware its own replies.
    const int slave = checked(open(path_.c_str(), O_RDWR | O_NOCTTY));
    termios settings{};
    checked(tcgetattr(slave, &settings));
    cfmakeraw(&settings);
    checked(tcsetattr(slave, TCSANOW, &settings));
    close(slave);
    checked(inotify_add_watch(openings_, path_.c_str(), IN_OPEN));
}

Terminal::~Terminal() {
    close(openings_);
    close(master_);
}

bool Terminal::was_opened() const {
    return !read_waiting(openings_).empty();
}

std::string Terminal::read() const {
    return read_waiting(master_);
}

void Terminal::write(const std::string& bytes) const {
    pollfd port{master_, POLLOUT, 0};
    if (!bytes.empty() && poll(&port, 1, 0) == 1 && port.revents == POLLOUT) {
        // A serial line also loses the bytes for which its reader has no room.
        [[maybe_unused]] const ssize_t count = ::write(master_, bytes.data(), bytes.size());
    }
}

}  // namespace runner
