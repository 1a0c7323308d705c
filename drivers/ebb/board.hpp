// The conversation with an EiBotBoard: its commands, its replies, and what each firmware can tell.
#pragma once

#include <array>
#include <vector>

#include "plotd/drivers/kit/link/protocol_io.hpp"
#include "plotd/drivers/kit/motion/placement.hpp"

namespace plotd::ebb {

// Each task throws Error for a refusal, or for a reply that makes no sense.
class Board {
public:
    struct Supply {
        std::int64_t reading = 0;  // about 300 at 9 V
        bool has_dipped = false;   // since it was last read; only firmware 3 can tell
    };

    Board(ProtocolIo& io, Duration timeout) : io_(io), timeout_(timeout) {}

    void set_timeout(Duration timeout) { timeout_ = timeout; }

    // Refuses firmware that is too old, waits for the last program's moves to end, and undoes the
    // settings that it may have left.
    Task<> connect();

    Task<> command(std::string text);

    // Sends them in one write. The kernel then feeds the board, even if the daemon stalls.
    Task<> commands(std::vector<std::string> texts);

    // Empty until it has been given one. Nothing if the firmware is too old to have a name.
    Task<std::optional<std::string>> read_name();

    Task<> await_standstill();
    Task<MachinePoint> read_steps();

    // Whether it has been pressed since the last call.
    Task<bool> take_button_press();

    Task<Supply> read_supply();
    bool remembers_dips() const { return has_firmware_3(); }

    // From now on, read_supply() tells of a dip below this reading.
    Task<> watch_for_dips(std::int64_t reading);

    // Whether both motors are on, at 1/16 step. Nothing if the firmware is too old to tell.
    Task<std::optional<bool>> holds_sixteenth_steps();

private:
    using Version = std::array<int, 3>;

    bool has_firmware_3() const { return version_[0] >= 3; }

    Task<std::string> await_version();
    Task<> restore_replies();
    Task<std::string> answer_to(std::string_view text);
    Task<> await_ok(std::string_view text);
    Task<std::string> query(std::string text);
    Task<unsigned> read_status();

    ProtocolIo& io_;
    Duration timeout_;
    Version version_{};
    bool was_button_pressed_ = false;
};

}  // namespace plotd::ebb
