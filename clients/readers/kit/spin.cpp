#include "plotd/clients/readers/kit/spin.hpp"

#include <fmt/format.h>

#include <cmath>

#include "plotd/clients/readers/kit/ink_extent.hpp"
#include "plotd/clients/readers/kit/kept_commands.hpp"
#include "plotd/protocol/job_options.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

// A drawing's commands, which can be drawn any number of times under a transform.
class StillPicture final : public Canvas {
public:
    // `window` is the part to draw, if not all.
    StillPicture(std::string name, std::optional<Rect> window)
        : name_(std::move(name)), window_(window), extent_(window) {}

    std::optional<Rect> bounds() const { return extent_.bounds(); }

    // It leaves the canvas's stacks as it found them.
    void draw_on(Canvas& canvas, const Matrix& pose) const {
        canvas.pen(1);
        canvas.push();
        canvas.transform(pose);
        if (window_) {
            const auto [left, top, right, bottom] = *window_;
            canvas.begin_clip();
            canvas.polyline(std::array{left, top, right, top, right, bottom, left, bottom});
            canvas.end_shape();
        }
        commands_.replay([&](const DrawingCommand& command) {
            canvas.command(command);
            if (std::holds_alternative<ResetTransform>(command)) {
                canvas.transform(pose);
            }
        });
        for (std::int64_t left = regions_ + (window_ ? 1 : 0); left > 0; --left) {
            canvas.pop_clip();
        }
        for (std::int64_t left = pushes_ + 1; left > 0; --left) {
            canvas.pop();
        }
    }

private:
    void send(const DrawingCommand& command, std::uint64_t /*line*/) override {
        if (has_ended_) {
            refuse("it has frames already");
        }
        has_ended_ = std::holds_alternative<Frame>(command);
        std::visit([this](const auto& kind) { note(kind); }, command);
        if (commands_.size_in_bytes() > max_input_bytes) {
            refuse(fmt::format("it passes the input limit of {} bytes", max_input_bytes));
        }
        if (!has_ended_) {
            extent_.add(command);
            commands_.add(command);
        }
    }

    void note(const auto& /*command*/) {}
    void note(PushTransform /*command*/) { ++pushes_; }
    void note(const BeginClip& /*command*/) { ++regions_; }
    void note(const SetViewport& /*command*/) { refuse("it sets a viewport"); }
    void note(const SetScissor& /*command*/) { refuse("it sets a scissor"); }

    void note(PopTransform /*command*/) {
        if (--pushes_ < 0) {
            refuse("a pop has no push before it");
        }
    }

    void note(const ChangeClip& change) {
        if (change.count > regions_) {
            refuse("it takes more regions off the clip stack than are there");
        }
        regions_ -= change.count;
        if (change.verb != ChangeClip::Verb::pop) {
            ++regions_;
        }
    }

    void note(const SetProjection& command) {
        if (!std::holds_alternative<PageProjection>(command.projection)) {
            refuse("it has a projection of its own");
        }
    }

    [[noreturn]] void refuse(std::string_view cause) const {
        throw Error(fmt::format("{}: cannot spin this drawing, as {}", name_, cause));
    }

    std::string name_;
    std::optional<Rect> window_;
    InkExtent extent_;
    KeptCommands commands_;
    std::int64_t pushes_ = 0;
    std::int64_t regions_ = 0;
    bool has_ended_ = false;
};

// An area, turned and seen in perspective. It is shrunk by as much as its near edge ever grows, so
// that all of it stays in view.
Matrix turned_area(const Rect& area, double degrees) {
    constexpr double shrinking = 0.8;
    const double eye_distance = std::max(area.width(), area.height()) / 2 / (1 - shrinking);
    const Direction turn = direction_at(degrees);
    Matrix view = Matrix::scaling({shrinking * turn.cos, shrinking, 1});
    view.rows[3][0] = turn.sin / eye_distance;
    const Vector3 centre{area.centre().x, area.centre().y, 0};
    return Matrix::translation(centre) * view * Matrix::translation(centre * -1);
}

// The part of the drawing that shows, if not all.
std::optional<Rect> window_of(const DrawingFacts& facts) {
    const std::optional<Size> page = JobOptions::parse(facts.job.options).page;
    return page && facts.ends_at_page ? std::optional(Rect::of(*page)) : std::nullopt;
}

class SpinningDrawing final : public Drawing {
public:
    SpinningDrawing(Drawing& flat, double turns, const std::string& name)
        : turns_(turns), picture_(name, window_of(flat.facts)) {
        flat.draw(picture_);
        picture_.flush();
        facts = flat.facts;
        facts.is_live = true;
    }

    void draw(Canvas& canvas) override {
        const std::optional<Rect> area = picture_.bounds();
        for (std::int64_t frame = 0; frame < std::llround(turns_ * frames_a_turn); ++frame) {
            const double degrees = 360 * static_cast<double>(frame) / frames_a_turn;
            picture_.draw_on(canvas, area ? turned_area(*area, degrees) : Matrix{});
            canvas.frame(Frame::shortest);
        }
    }

private:
    double turns_;
    StillPicture picture_;
};

}  // namespace

std::unique_ptr<Drawing> spin_flat(std::unique_ptr<Drawing> drawing, double turns,
                                   const std::string& name) {
    if (turns == 0) {
        return drawing;
    }
    return std::make_unique<SpinningDrawing>(*drawing, turns, name);
}

}  // namespace plotd
