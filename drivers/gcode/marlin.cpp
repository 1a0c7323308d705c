// Marlin's protocol: numbered lines with checksums, one at a time.
#include <fmt/format.h>

#include "plotd/drivers/gcode/controller.hpp"
#include "plotd/drivers/gcode/marlin_dialogue.hpp"
#include "plotd/drivers/gcode/marlin_replies.hpp"
#include "plotd/protocol/base/decimal.hpp"

namespace plotd::gcode {
namespace {

using namespace std::chrono_literals;

// Its queue cannot be thrown away without losing the position. So moves are cut this short, and a
// full planner is drawn within a second.
constexpr double longest_move_seconds = 0.05;

// It merges moves of under six steps, which are 0.075 mm on the usual belt.
constexpr double least_block = 0.15;

// Few builds tell the size of their planner. Assuming too small a one would skip ink on resuming.
constexpr std::size_t largest_planner = 64;

// It prints positions to a hundredth of a millimetre.
constexpr Vector3 print_rounding{0.011, 0.011, 0.011};

// Prusa's firmware keeps to its limits even before it is homed, and has no M211 to tell them. These
// are the MK2's, which are the narrowest. plotd's Z0 is the lowest Z that it allows.
constexpr SoftLimits prusa_limits{{0, 0, 0}, {250, 210, 200}};
constexpr double prusa_lowest_z = 0.15;

class Marlin final : public GcodeController {
public:
    Marlin(const Settings& settings, ProtocolIo& io, MachineMemory& memory)
        : GcodeController(settings, io, memory), marlin_(io, timeout_) {}

    Task<Nameplate> greet(bool is_newly_opened) override {
        co_await io_.sleep(duration_of(is_newly_opened ? settings_.boot_wait : 0));
        co_await marlin_.greet();
        // M115 comes first because it detects Klipper, which would lose its homing if it were sent
        // `M84 S0`.
        const MarlinDialogue::Lines firmware =
            co_await marlin_.ask("M115", timeout_ + planner_time());
        is_prusa_ = is_prusa_firmware(firmware);
        co_await marlin_.command("M400", timeout_ + planner_time());
        // The planner is empty now. One of its blocks is never counted as free.
        if (const std::optional<std::size_t> free = read_free_blocks(marlin_.last_ok())) {
            planner_ = std::max(*free + 1, settings_.given_planner.value_or(0));
        }
        co_await marlin_.command("G21", timeout_);
        reported_ = co_await marlin_.ask("M503");
        co_return read_marlin_nameplate(firmware, reported_);
    }

    Task<> connect() override {
        // By default it releases its motors after two idle minutes, as during a change of pen.
        co_await marlin_.ask("M84 S0");
        memory_.facts = read_marlin_facts(reported_);
        if (is_prusa_) {
            memory_.facts["lowest-z"] = decimal(prusa_lowest_z);
        }
        settings_ = with_marlin_facts(settings_, memory_.facts);
        co_await count_from_lowest_z();
        if (settings_.lift == PenLift::z && (memory_.pen_z || memory_.is_away)) {
            const Vector3 at = co_await ask_position();
            is_height_lost_ = memory_.is_away ? at == Vector3{} : has_lost_height(at.z);
        }
    }

    // Opening the port reboots most boards, and Marlin does not say whether it has rebooted.
    Position position_at_connect() const override {
        if (!is_height_lost_) {
            return Position::at_zero;
        }
        return settings_.homes_z ? Position::lost : Position::height_lost;
    }

    // The limits are given in its present count, which homing and a new origin change.
    Task<> begin(Size page) override {
        if (settings_.z_range && std::min(settings_.up, settings_.down) < settings_.z_range->low) {
            throw Error(
                "this printer cannot go below Z0. Fit the pen lower, and give the device `up` and "
                "`down` of 0 or more.");
        }
        lay_page(page);
        // If the carriage was pushed to the corner, the limits have moved with the old count.
        if (std::exchange(has_new_count_, false) && memory_.origin == AxisPoint{}) {
            co_await marlin_.ask("M211 S0");
        }
        const MarlinDialogue::Lines reported = co_await marlin_.ask("M211");
        limits_ = is_prusa_ ? prusa_limits : SoftLimits::read(reported);
    }

    PagePoint position() const override { return sheet_->to_page(position_); }

    Task<> draw(StepQueue& queue) override { return stream(queue, Ending{}); }

    Task<bool> seek_origin() override {
        if (settings_.endstops == false) {
            co_return false;
        }
        std::string homing = settings_.homes_z ? "G28" : "G28 X Y";
        if (settings_.homes_z && is_prusa_) {
            homing += " W";  // or it would probe the whole bed, pen and all
        }
        if (settings_.homes_z && settings_.lift == PenLift::z) {
            // It may refuse to move Z before it is homed, so G28 itself has to lift the pen. R is a
            // height in the present coordinates, and after a restart their Z0 is wherever the pen
            // stood.
            homing += " R" + decimal(std::max(settings_.up, settings_.up - settings_.down));
        } else {
            co_await lift_pen();
        }
        co_await marlin_.command(homing, 180s);
        co_await confirm_position();
        co_return true;
    }

    Task<> set_origin() override {
        co_await marlin_.command("G92 X0 Y0", timeout_);
        co_await confirm_position();
        has_new_count_ = true;
    }

    Task<> confirm_position() override {
        const Vector3 at = co_await ask_position();
        position_ = micrometres_of(at);
        remember_height(at.z);
    }

    void retune(const Settings& configured) override {
        settings_ = with_marlin_facts(configured, memory_.facts);
        settings_.shift = memory_.origin;
    }

    Task<> switch_motors_off() override { co_await marlin_.command("M84", timeout_); }

private:
    // Not every build says `busy` while it draws what is in its planner.
    Duration planner_time() const {
        return duration_of(static_cast<double>(planner_) * longest_move_seconds);
    }

    Task<Vector3> ask_position() {
        const MarlinDialogue::Lines answer = co_await marlin_.command("M114", timeout_);
        const std::optional<Vector3> position = read_marlin_position(answer);
        if (!position) {
            throw Error("the machine does not say where it is, when asked with M114.");
        }
        co_return *position - Vector3{0, 0, settings_.z_shift};
    }

    // Only a restart leaves the count below the lowest Z. The pen then stands at plotd's Z0.
    Task<> count_from_lowest_z() {
        if (settings_.z_shift == 0) {
            co_return;
        }
        const Vector3 at = co_await ask_position();
        if (at.z < -print_rounding.z) {
            const std::string line = "G92 Z" + decimal(settings_.z_shift);
            co_await marlin_.command(line, timeout_);
        }
    }

    // Whether the limits are in force depends on whether it has been homed, which it does not tell.
    Task<> check_limits(Destination planned) {
        const Vector3 at = co_await ask_position();
        if (!planned.is_met_by(at, print_rounding)) {
            const auto& [low, high] = *limits_;
            throw Error(
                fmt::format("the machine cut a move short at its soft limits, which are X{} to {}, "
                            "Y{} to {} and Z{} to {}. Give the device a `size` and pen heights "
                            "within them.",
                            decimal(low.x), decimal(high.x), decimal(low.y), decimal(high.y),
                            decimal(low.z), decimal(high.z)));
        }
    }

    Task<> stream(StepQueue& queue, Ending ending) override {
        queue.start_at(position());
        Feed feed(settings_, *sheet_, page_, pen_, queue,
                  {planner_ + 1, least_block, longest_move_seconds, ending});
        while (!feed.is_done()) {
            if (feed.peek() == nullptr) {
                co_await io_.change(Time::max());
                continue;
            }
            const Line line = feed.take();
            const Duration work = duration_of(dwell_of(line.text, true) + settings_.dwell) +
                                  (line.is_barrier ? planner_time() : Duration{});
            const MarlinDialogue::Lines remarks =
                co_await marlin_.command(line.text, timeout_ + work);
            for (const std::string& remark : remarks) {
                note_remark(remark);
            }
            if (feed.is_between_steps() && limits_ && !limits_->contains(feed.destination())) {
                co_await check_limits(feed.destination());
            }
            if (feed.is_done()) {
                const Vector3 at = co_await ask_position();
                check_arrival(at, feed.destination(), print_rounding);
            }
            feed.accepted(line);
        }
        position_ = sheet_->to_units(queue.position());
        remember_height(feed.destination().z.value_or(settings_.up));
    }

    MarlinDialogue marlin_;
    MarlinDialogue::Lines reported_;  // its settings
    std::size_t planner_ = settings_.given_planner.value_or(largest_planner);
    std::optional<SoftLimits> limits_;
    bool is_prusa_ = false;
    bool is_height_lost_ = false;
    bool has_new_count_ = false;
    MachinePoint position_;
};

}  // namespace

std::unique_ptr<Controller> make_marlin(const Settings& settings, ProtocolIo& io,
                                        MachineMemory& memory) {
    return std::make_unique<Marlin>(settings, io, memory);
}

}  // namespace plotd::gcode
