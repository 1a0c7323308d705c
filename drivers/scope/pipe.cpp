// Raw samples to a named pipe or a character device.
#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <bit>
#include <cmath>
#include <thread>

#include "plotd/drivers/kit/link/waiter.hpp"
#include "plotd/drivers/scope/outlet.hpp"
#include "plotd/protocol/base/descriptor.hpp"

namespace plotd::scope {
namespace {

void append_value(std::string& bytes, float value, SampleFormat format) {
    const int size = format == SampleFormat::f32 ? 4 : (format == SampleFormat::s24 ? 3 : 2);
    const auto word =
        size == 4
            ? std::bit_cast<std::uint32_t>(value)
            : static_cast<std::uint32_t>(std::lround(double{value} * ((1 << (8 * size - 1)) - 1)));
    for (int i = 0; i < size; ++i) {
        bytes += static_cast<char>(word >> 8 * i);
    }
}

class PipeOutlet final : public Outlet {
public:
    PipeOutlet(Descriptor pipe, SampleFormat format, std::shared_ptr<Player> player)
        : pipe_(std::move(pipe)), format_(format), player_(std::move(player)) {
        // A small pipe keeps the picture close behind its client.
        ::fcntl(pipe_.number(), F_SETPIPE_SZ, pipe_bytes);
        player_->expect_bursts_of(pipe_bytes / 2);
        thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
    }

    ~PipeOutlet() override {
        thread_.request_stop();
        waiter_.wake();
    }

    std::optional<std::string> fault() const override {
        if (failure_ == 0) {
            return std::nullopt;
        }
        return fmt::format("cannot write to {}: {}", pipe_.name(),
                           std::generic_category().message(failure_));
    }

private:
    static constexpr int pipe_bytes = 16384;

    void run(const std::stop_token& stop) {
        std::array<float, 960> values{};
        std::string bytes;
        bool is_watched = false;
        while (!stop.stop_requested() && failure_ == 0) {
            if (bytes.empty()) {
                player_->render(values);
                std::ranges::for_each(values,
                                      [&](float value) { append_value(bytes, value, format_); });
            }
            const ssize_t count = ::write(pipe_.number(), bytes.data(), bytes.size());
            if (count >= 0) {
                bytes.erase(0, static_cast<std::size_t>(count));
            } else if (errno == EAGAIN) {
                if (!std::exchange(is_watched, true)) {
                    waiter_.watch(pipe_.number());
                }
                waiter_.wait(Waiter::writable, std::nullopt);
            } else if (errno != EINTR) {
                failure_ = errno;
            }
        }
    }

    Descriptor pipe_;
    SampleFormat format_;
    std::shared_ptr<Player> player_;
    Waiter waiter_;
    std::atomic<int> failure_ = 0;
    std::jthread thread_;
};

}  // namespace

std::unique_ptr<Outlet> open_pipe(const std::string& path, SampleFormat format,
                                  const std::shared_ptr<Player>& player) {
    const int number = ::open(path.c_str(), O_WRONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (number < 0 && errno == ENXIO) {
        throw Error("nothing is reading from " + path);
    }
    if (number < 0) {
        throw_system_error("cannot open " + path);
    }
    return std::make_unique<PipeOutlet>(Descriptor(number, path), format, player);
}

}  // namespace plotd::scope
