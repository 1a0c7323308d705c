#include "plotd/daemon/machine/stops.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

// Less than this is rounding.
constexpr double least_loss_mm = 0.01;

// "12.5 mm", "3 dots" or both.
std::string amount_of_ink(double mm, std::uint64_t dots) {
    std::string length = fmt::format("{:.{}f} mm", mm, mm < 0.1 ? 2 : 1);
    if (dots == 0) {
        return length;
    }
    return mm < least_loss_mm ? counted(dots, "dot") : length + " and " + counted(dots, "dot");
}

bool is_cut(const JobRecord& record, const Part& part) {
    return record.lost_mm(part) > part.agreed_mm + least_loss_mm;
}

Stop cut_stop(const JobRecord& record, const Part& part) {
    std::vector<std::string> causes;
    if (part.figures.cut.mm >= least_loss_mm / 2 || part.figures.cut.dots != 0) {
        causes.push_back(amount_of_ink(part.figures.cut.mm, part.figures.cut.dots) +
                         " would lie beyond the machine's reach");
    }
    if (record.figures.off_page_mm >= least_loss_mm / 2 || record.figures.off_page_dots != 0) {
        causes.push_back(
            fmt::format("{} would fall off the page of {:g} x {:g} mm",
                        amount_of_ink(record.figures.off_page_mm, record.figures.off_page_dots),
                        record.plan.page.width, record.plan.page.height));
    }
    const bool has_rest = record.reaches(part);
    Stop stop{StopKind::cut,
              fmt::format("{}: {} of the drawing would be lost: {}", part.device,
                          has_rest ? "some" : "all", join(causes, ", and ")),
              {Remedy::fit}};
    if (has_rest) {
        stop.remedies.push_back(Remedy::resume);
    }
    stop.lost_mm = part.figures.cut.mm + record.figures.off_page_mm;
    return stop;
}

// Tells the operator when it is safe to resume with --confirm.
std::string advice_on_confirm(const PositionDoubt& doubt) {
    using Count = PositionDoubt::Count;
    if (doubt.count == Count::is_void) {
        return "The machine's count is wrong, so there is nothing to confirm.";
    }
    if (doubt.count == Count::at_origin) {
        return "The machine counts the carriage to be at the origin. Resume with --confirm instead "
               "only if it stands at the origin now.";
    }
    if (doubt.count == Count::elsewhere) {
        return fmt::format(
            "The machine counts the carriage to be at X{:.1f} Y{:.1f}, in mm from the origin. "
            "Resume with --confirm instead only if it stands there now.",
            doubt.counted.x, doubt.counted.y);
    }
    return "Resume with --confirm instead only if the carriage stands where the machine counts it "
           "to be. If the board has restarted, the carriage must stand at the origin now.";
}

}  // namespace

void add_sentence(Stop& stop, std::string_view sentence) {
    stop.message.append(stop.message.ends_with('.') ? " " : ". ").append(sentence);
}

Stop operator_stop(std::string message) {
    return {StopKind::pause, std::move(message)};
}

Stop fault_stop(std::string message, bool has_started) {
    Stop stop{StopKind::fault, std::move(message)};
    if (has_started) {
        stop.remedies.push_back(Remedy::from_start);
    }
    return stop;
}

Stop restart_stop(std::string_view cause, std::uint64_t job) {
    return {StopKind::fault,
            fmt::format("{}. `plotctl resume {} --from-start` begins the job again.", cause, job),
            {Remedy::from_start}};
}

Stop replaced_machine_stop(std::uint64_t job) {
    return {StopKind::machine,
            fmt::format("its machine was replaced during the plot. Lay the half-drawn sheet on it "
                        "just as it lay before, and resume. Or begin again on a fresh sheet, with "
                        "`plotctl resume {} --from-start`.",
                        job),
            {Remedy::resume, Remedy::from_start}};
}

Stop incomplete_stop(std::string_view cause) {
    return {StopKind::incomplete,
            fmt::format("its drawing is incomplete ({}). Resume it to draw what there is.", cause)};
}

// Marlin usually homes only X and Y, so a pen on Z needs the operator's hand whichever way is
// chosen.
Stop position_stop(const PositionDoubt& doubt) {
    Stop stop{StopKind::position, "", {}};
    if (doubt.has_switches) {
        stop.remedies.push_back(Remedy::home);
    }
    stop.remedies.push_back(Remedy::corner);
    if (doubt.count != PositionDoubt::Count::is_void) {
        stop.remedies.push_back(Remedy::confirm);
    }
    stop.message = fmt::format(
        "{}.{} {} the carriage into the bed's home corner{}, and run `plotctl home {} --here`. {}",
        doubt.cause,
        doubt.has_z_pen ? " First make sure that the pen touches the paper at Z0." : "",
        doubt.has_switches ? fmt::format("Run `plotctl home {}`. Or push", doubt.machine) : "Push",
        doubt.has_own_origin ? " (not to the origin that you set)" : "", doubt.machine,
        advice_on_confirm(doubt));
    return stop;
}

void note_position_found(Stop& stop, std::string_view device) {
    stop.message =
        fmt::format("{}: its position is known again, so the job can be resumed.", device);
    stop.remedies = {Remedy::resume};
    add_pen_reminder(std::exchange(stop.pens, {}), stop);
}

void add_pen_reminder(const std::vector<WantedPen>& pens, Stop& stop) {
    if (pens.empty() || stop.kind == StopKind::machine) {
        return;
    }
    std::vector<std::string> names(pens.size());
    std::ranges::transform(pens, names.begin(), &WantedPen::name);
    stop.pens = pens;
    add_sentence(stop, fmt::format("Before you resume, put in {}.", join(names)));
}

bool has_loss(const JobRecord& record, const Part& part) {
    return is_cut(record, part) || (!part.has_agreed_to_losses && !record.losses(part).empty());
}

std::optional<Stop> loss_stop(const JobRecord& record, const Part& part) {
    if (!has_loss(record, part)) {
        return std::nullopt;
    }
    if (is_cut(record, part)) {
        return cut_stop(record, part);
    }
    return Stop{StopKind::incomplete,
                fmt::format("{}: the paper would not show all of the drawing: {}", part.device,
                            join(record.losses(part), "; "))};
}

}  // namespace plotd
