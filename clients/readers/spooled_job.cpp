#include "plotd/clients/readers/spooled_job.hpp"

#include "plotd/protocol/binary/reader.hpp"

namespace plotd {
namespace {

class SpooledJob final : public Drawing {
public:
    SpooledJob(Client& daemon, std::uint64_t job)
        : daemon_(daemon), id_(job), chunk_(daemon.fetch(job)) {
        facts.job = std::get<Open>(reader_.next().value());
    }

    void draw(Canvas& canvas) override {
        while (const std::optional<Command> command = reader_.next()) {
            canvas.command(std::get<DrawingCommand>(*command));
        }
    }

private:
    std::size_t read(std::span<char> space) {
        if (used_ == chunk_.requests.value.size() && chunk_.next != 0) {
            chunk_ = daemon_.fetch(id_, chunk_.next);
            used_ = 0;
        }
        const std::size_t count = chunk_.requests.value.copy(space.data(), space.size(), used_);
        used_ += count;
        return count;
    }

    Client& daemon_;
    std::uint64_t id_;
    Chunk chunk_;
    std::size_t used_ = 0;
    ReadBuffer input_{[this](std::span<char> space) { return read(space); }};
    binary::Reader reader_{input_, SIZE_MAX};
};

}  // namespace

std::unique_ptr<Drawing> read_spooled_job(Client& daemon, std::uint64_t job) {
    return std::make_unique<SpooledJob>(daemon, job);
}

}  // namespace plotd
