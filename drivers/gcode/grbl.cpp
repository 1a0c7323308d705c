// The protocol of Grbl 0.9 and 1.1, FluidNC and grblHAL. It never writes to the EEPROM.
#include <fmt/format.h>

#include "plotd/drivers/gcode/controller.hpp"
#include "plotd/drivers/gcode/grbl_checks.hpp"
#include "plotd/drivers/gcode/grbl_stream.hpp"
#include "plotd/protocol/base/decimal.hpp"

namespace plotd::gcode {
namespace {

using namespace std::chrono_literals;

// Blocks that have left the planner may still wait in the stepper's own queue of segments, which is
// longer in Grbl's descendants.
constexpr std::size_t grbl_segments = 6;
constexpr std::size_t most_segments = 20;

// No firmware has a larger planner. If this size is assumed, only reported positions and dwells
// prove progress.
constexpr std::size_t largest_planner = 1000;

// Reports are rounded, so two offsets that are this near, in mm, are the same.
constexpr double offset_rounding = 0.01;

bool is_same_offset(Vector3 a, Vector3 b) {
    return std::max({std::abs(a.x - b.x), std::abs(a.y - b.y), std::abs(a.z - b.z)}) <=
           offset_rounding;
}

class Grbl final : public GcodeController {
public:
    Grbl(const Settings& settings, ProtocolIo& io, MachineMemory& memory)
        : GcodeController(settings, io, memory),
          configured_(settings),
          grbl_(io, timeout_, settings.firmware == Firmware::fluidnc),
          spring_(grbl_, io) {}

    Task<Nameplate> greet(bool is_newly_opened) override {
        const bool has_booted =
            co_await grbl_.await_banner(duration_of(is_newly_opened ? settings_.boot_wait : 0));
        if (!has_booted) {
            const bool has_answered = co_await grbl_.stop(false);
            co_await grbl_.reset(has_answered);
        }
        offset_before_ = grbl_.status.offset;
        co_await io_.sleep(50ms);
        io_.take_bytes();
        co_await grbl_.command("$$", timeout_, true);
        co_await grbl_.command("$I", timeout_, false);
        co_return grbl_.reported.nameplate();
    }

    // It is stored in the machine's memory, and a build may have that switched off.
    Task<bool> take_name(std::string name) override {
        const std::string line = (grbl_.is_fluidnc() ? "$Firmware/Build=" : "$I=") + name;
        co_await grbl_.command(line, timeout_, false);
        co_await grbl_.command("$I", timeout_, false);
        co_return grbl_.reported.name == name;
    }

    Task<> connect() override {
        check_firmware(configured_, grbl_.reported, grbl_.banner);
        co_await grbl_.fresh_offset();
        learn_facts(offset_before_ ? offset_of(*offset_before_) : reported_offset());
        co_await follow_spring();
        if (!grbl_.status.is_alarmed()) {
            co_await restore_offset();
        }
        position_at_connect_ = judge_position();
    }

    Position position_at_connect() const override { return position_at_connect_; }

    Task<> begin(Size page) override {
        check_servo_swing(settings_, facts_.reported);
        if (const std::optional<AxisRange> z_range = range().of_z()) {
            check_pen_heights(settings_, *z_range, facts_.work_offset.z);
        }
        lay_page(page);
        co_await check_for_restart();
        position_ = reported_position();
    }

    PagePoint position() const override { return position_; }

    Task<> draw(StepQueue& queue) override {
        const Ending plain;
        co_await stream(queue, plain);
        if (is_streaming_) {
            // The pen stays down in a hold, and only a reset empties the planner.
            co_await grbl_.stop(true);
            queue.prove_position(reported_position(), position_tolerance());
            co_await grbl_.reset(true);
            are_modes_set_ = false;
            co_await grbl_.fresh_offset();
            co_await follow_spring();
            co_await restore_offset();
            position_ = reported_position();
            co_await lift_pen();
        }
    }

    Task<bool> seek_origin() override {
        if (!range().has_switches()) {
            co_return false;
        }
        // In an alarm it takes no G-code. A servo's pen may have stayed down through a restart, and
        // lifting it moves no axis, so it is safe to unlock for that.
        if (settings_.lift == PenLift::servo) {
            co_await unlock();
        }
        const bool lifts_pen =
            !grbl_.status.is_alarmed() && !may_pass_z_switch() && !would_lift_lower_pen();
        if (lifts_pen) {
            co_await lift_pen();
        }
        const Vector3 before = machine_position();
        const Vector3 offset_before = reported_offset();
        co_await grbl_.command("$H", 180s, true);
        memory_.origin_count.reset();
        are_modes_set_ = false;
        co_await grbl_.fresh_offset();
        if (machine_position().z != before.z) {
            co_await follow_spring();
        }
        facts_.homing_end = range().end_of_homing(before, machine_position(),
                                                  lifts_pen && settings_.lift == PenLift::z);
        // The start-up blocks run after homing, and a zero that they set there is meant.
        if (!is_same_offset(offset_before, reported_offset())) {
            facts_.work_offset = snapped_to_stored(reported_offset());
        }
        adopt_facts();
        co_await restore_offset();
        co_return true;
    }

    Task<> set_origin() override {
        co_await unlock();
        memory_.origin_count = reported_units();
        remember_height(work_position().z);
    }

    Task<> confirm_position() override {
        if (is_range_missing()) {
            throw Error(
                "plotd has not seen where this machine's homing ends, so it cannot tell where the "
                "bed is. Run `plotctl home`, or give the device `x-range` and `y-range`.");
        }
        co_await unlock();
        remember_height(work_position().z);
        position_ = reported_position();
    }

    void retune(const Settings& configured) override {
        configured_ = configured;
        settings_ = with_grbl_facts(configured_, facts_);
        settings_.shift = memory_.origin;
    }

    Task<> switch_motors_off() override { return grbl_.release_motors(); }

    std::vector<std::string> warnings() const override {
        std::vector<std::string> all = GcodeController::warnings();
        const std::optional<std::string> bed = bed_warning(configured_, facts_.reported);
        if (bed && sheet_ && !sheet_->reach().grown(0.001).contains(Rect::of(page_))) {
            all.push_back(*bed);
        }
        return all;
    }

private:
    GrblRange range() const { return {configured_, facts_.reported, facts_.homing_end}; }
    double position_tolerance() const { return step_ + 0.003; }
    Vector3 machine_position() const { return grbl_.machine_position(); }
    PagePoint reported_position() const { return sheet_->to_page(reported_units()); }

    // The heights of a sprung lift count from its rest, and not from the work zero.
    Vector3 offset_of(Vector3 report) const {
        report.z = has_sprung_lift(configured_, grbl_.reported) ? 0 : report.z;
        return report * grbl_.report_unit();
    }

    Vector3 reported_offset() const { return offset_of(grbl_.status.offset.value_or(Vector3{})); }

    // The position relative to the plot's work zero. It stays right even after a reset has made the
    // machine forget that zero.
    Vector3 work_position() const {
        return machine_position() - facts_.work_offset - Vector3{0, 0, spring_.rest()};
    }

    MachinePoint reported_units() const { return micrometres_of(work_position()); }

    // An origin that the operator has set does not depend on the range.
    bool is_range_missing() const {
        return range().is_fixed() && !range().is_known() && !memory_.origin_count;
    }

    // Another program may have homed it, with Z at the top.
    bool may_pass_z_switch() const {
        return is_range_missing() &&
               !pen_stays_within(settings_, range().of_z().value_or(range().usual_z()),
                                 facts_.work_offset.z);
    }

    // After a restart Z counts from wherever it stands, so `up` may lie towards the paper.
    bool would_lift_lower_pen() const {
        return settings_.lift == PenLift::z && !settings_.has_sprung_lift &&
               machine_position().z == 0 &&
               (settings_.up - work_position().z) * (settings_.up - settings_.down) < 0;
    }

    // Returns the stored work offset if `offset` differs from it only by rounding. Otherwise the
    // work zero would seem to have moved, and no plot could be resumed.
    Vector3 snapped_to_stored(Vector3 offset) const {
        const std::optional<GrblFacts> stored = GrblFacts::from_options(memory_.facts);
        return stored && is_same_offset(stored->work_offset, offset) ? stored->work_offset : offset;
    }

    void learn_facts(Vector3 work_offset) {
        facts_ = {grbl_.reported, snapped_to_stored(work_offset), std::nullopt};
        GrblSettings& reported = facts_.reported;
        reported.is_grblhal |=
            configured_.firmware == Firmware::grblhal || grbl_.banner.starts_with("GrblHAL");
        const std::size_t segments =
            reported.planner_blocks && !reported.is_grblhal ? grbl_segments : most_segments;
        // The machine stands with an empty planner, so all of its blocks are free.
        if (!reported.planner_blocks) {
            reported.planner_blocks = grbl_.status.free_blocks;
        }
        const std::optional<std::size_t> planner =
            std::max(reported.planner_blocks, configured_.given_planner);
        unproven_blocks_ = planner.value_or(largest_planner) + segments;

        const std::optional<GrblFacts> stored = GrblFacts::from_options(memory_.facts);
        if (stored && stored->homes_like(reported)) {
            facts_.homing_end = stored->homing_end;
        }
        const Vector3 steps = reported.axes(100, {40, 40, 40});
        step_ = 1 / std::min(steps.x, steps.y);
        z_step_ = 1 / steps.z;
        adopt_facts();
    }

    void adopt_facts() {
        settings_ = with_grbl_facts(configured_, facts_);
        memory_.facts = facts_.to_options();
    }

    Position judge_position() {
        if (grbl_.status.is_alarmed() || is_range_missing() || contradicts_range()) {
            return Position::lost;
        }
        const Vector3 at = machine_position();
        if (at.x != 0 || at.y != 0) {
            return Position::known;
        }
        // The board has restarted with the carriage at the operator's origin, and counts from
        // there.
        if (!memory_.is_away && memory_.origin_count) {
            memory_.origin_count = reported_units();
        }
        return at.z == 0 && has_lost_height(-facts_.work_offset.z) ? Position::height_lost
                                                                   : Position::at_zero;
    }

    // Not every build locks itself until it is homed. After a restart, it just counts from zero.
    bool contradicts_range() const {
        if (!range().is_fixed() || memory_.origin_count) {
            return false;
        }
        const Vector3 at = machine_position();
        if (at.x == 0 && at.y == 0) {
            const MachinePoint count = reported_units();
            const MachinePoint origin = settings_.homed_origin;
            return range().has_switches() &&
                   std::max(std::abs(count.x - origin.x), std::abs(count.y - origin.y)) > 50;
        }
        return range().rules_out(0, at.x) || range().rules_out(1, at.y);
    }

    // A machine that stood idle may have restarted, with its banner lost or switched off.
    Task<> check_for_restart() {
        const bool was_alarmed = grbl_.status.is_alarmed();
        const bool was_at_zero = machine_position() == Vector3{};
        co_await grbl_.status_at_rest();
        if ((grbl_.status.is_alarmed() && !was_alarmed) ||
            (machine_position() == Vector3{} && !was_at_zero)) {
            throw Error("the machine was reset.");
        }
    }

    Task<> follow_spring() {
        if (settings_.has_sprung_lift) {
            co_await spring_.await_rest();
        }
    }

    Task<> unlock() {
        if (grbl_.status.is_alarmed()) {
            co_await grbl_.command("$X", timeout_, true);
            co_await grbl_.fresh_offset();
            co_await restore_offset();
        }
    }

    // A reset clears G92 and runs the start-up blocks, which may set a zero where the pen stands.
    Task<> restore_offset() {
        if (is_same_offset(reported_offset(), facts_.work_offset)) {
            co_return;
        }
        const Vector3 at = work_position();
        std::string line = fmt::format("G21 G92 X{} Y{}", decimal(at.x), decimal(at.y));
        if (std::abs(reported_offset().z - facts_.work_offset.z) > offset_rounding) {
            line += " Z" + decimal(at.z);
        }
        co_await grbl_.command(line, timeout_, true);
        co_await grbl_.fresh_offset();
        if (!is_same_offset(reported_offset(), facts_.work_offset)) {
            throw Error("a reset has moved the machine's work zero, and G92 did not put it back.");
        }
    }

    Task<> prepare_stream() {
        if (may_pass_z_switch()) {
            throw Error("plotd does not know yet how far Z may go. Run `plotctl home` first.");
        }
        co_await check_for_restart();
        if (settings_.has_sprung_lift && facts_.reported.frees_motors() && !spring_.is_at_rest()) {
            co_await spring_.await_rest();
        }
        co_await grbl_.hold_motors(configured_.holds_motors);
        if (grbl_.reported.frees_motors() != facts_.reported.frees_motors()) {
            facts_.reported.values[1] = grbl_.reported.values.at(1);
            settings_.frees_motors = false;
            memory_.facts = facts_.to_options();
        }
        settings_.z_shift = settings_.has_sprung_lift ? spring_.rest_from_work_zero() : 0;
        if (!std::exchange(are_modes_set_, true)) {
            // A start-up block may have chosen inverse-time feeds. The feed sets the other modes.
            co_await grbl_.command("G94", timeout_, true);
        }
    }

    // If the queue is interrupted, this may return while the machine is still streaming.
    Task<> stream(StepQueue& queue, Ending ending) override {
        co_await prepare_stream();
        const bool drains = settings_.has_sprung_lift;
        queue.start_at(position_);
        Feed feed(settings_, *sheet_, page_, pen_, queue,
                  {unproven_blocks_, 1.5 * step_,
                   drains ? std::optional(longest_drained_move) : std::nullopt, ending});
        const StreamedGrbl machine{settings_,
                                   io_,
                                   grbl_,
                                   spring_,
                                   position_tolerance(),
                                   [this] { return reported_position(); },
                                   [this](const std::string& line) { note_remark(line); }};
        const std::optional<Line> last_line = co_await stream_to(machine, feed, queue);
        is_streaming_ = !last_line;
        if (last_line) {
            position_ = queue.position();
            co_await grbl_.status_at_rest();
            check_arrival(work_position(), feed.destination(),
                          Vector3{step_, step_, z_step_} + Vector3{0.03, 0.03, 0.03});
            feed.accepted(*last_line);
            remember_height(feed.destination().z.value_or(settings_.up));
        }
    }

    Settings configured_;  // without the facts
    GrblDialogue grbl_;
    SprungLift spring_;
    GrblFacts facts_;
    std::optional<Vector3> offset_before_;  // the work offset before greet() reset the machine
    Position position_at_connect_ = Position::lost;
    double step_ = 0;  // mm
    double z_step_ = 0;
    std::size_t unproven_blocks_ = largest_planner;
    bool are_modes_set_ = false;
    bool is_streaming_ = false;
    PagePoint position_;
};

}  // namespace

std::unique_ptr<Controller> make_grbl(const Settings& settings, ProtocolIo& io,
                                      MachineMemory& memory) {
    return std::make_unique<Grbl>(settings, io, memory);
}

}  // namespace plotd::gcode
