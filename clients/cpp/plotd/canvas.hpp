// The drawing calls of the C++ client. Moves and draws are batched for the caller.
#pragma once

#include <cstdint>
#include <span>

#include "plotd/protocol/command.hpp"
#include "plotd/protocol/geometry/vertex_batch.hpp"

namespace plotd {

// Coordinates are page millimetres, y down, until a projection or a transform says otherwise.
// Angles are in degrees.
class Canvas {
public:
    Canvas() = default;
    Canvas(const Canvas&) = delete;
    Canvas& operator=(const Canvas&) = delete;
    virtual ~Canvas() = default;

    void move(double x, double y, double z = 0, double w = 1) { add(Action::move, {x, y, z, w}); }
    void draw(double x, double y, double z = 0, double w = 1) { add(Action::draw, {x, y, z, w}); }
    void close() { command(Close{}); }

    // One stroke through packed points of 2, 3 or 4 numbers each. A single point is a dot.
    void polyline(std::span<const double> coordinates, std::size_t dimensions = 2);

    void quadratic(Point control, Point to) { command(Quadratic{control, to}); }
    void cubic(Point first, Point second, Point to) { command(Cubic{first, second, to}); }
    void arc(const Arc& arc) { command(arc); }
    void circle(double x, double y, double radius) { command(Arc{{x, y}, radius, radius}); }
    void ellipse(double x, double y, double radius_x, double radius_y, double rotation = 0) {
        command(Arc{{x, y}, radius_x, radius_y, rotation});
    }
    void rect(double x, double y, double width, double height);
    void dot(double x, double y);

    // A polyline that is closed.
    void polygon(std::span<const double> coordinates, std::size_t dimensions = 2);

    void pen(std::uint32_t number, std::optional<Colour> colour = {},
             std::optional<double> width = {}) {
        command(SelectPen{number, colour, width});
    }

    void projection(const Projection& projection) { command(SetProjection{projection}); }
    void viewport(std::optional<Rect> area) { command(SetViewport{area}); }

    void push() { command(PushTransform{}); }
    void pop() { command(PopTransform{}); }
    void reset_transform() { command(ResetTransform{}); }
    void transform(const Matrix& matrix) { command(Transform{matrix}); }
    void translate(double x, double y, double z = 0) { transform(Matrix::translation({x, y, z})); }
    void scale(double factor) { transform(Matrix::scaling({factor, factor, factor})); }
    void rotate(double degrees, Vector3 axis = {0, 0, 1}) {
        transform(Matrix::rotation(degrees, axis));
    }
    void look_at(Vector3 eye, Vector3 target, Vector3 up = {0, 1, 0}) {
        transform(Matrix::look_at(eye, target, up));
    }

    void text(double x, double y, std::string text, double size = Text{}.size) {
        command(Text{std::move(text), {x, y}, size});
    }

    // Between either of these and end_shape(), each move starts a ring.
    void begin_fill(const BeginFill& fill = {}) { command(fill); }
    void begin_clip(FillRule rule = FillRule::evenodd) { command(BeginClip{rule}); }
    void end_shape() { command(EndShape{}); }

    // These take the regions at the top of the clip stack. The last two put one region back.
    void pop_clip(std::uint32_t count = 1) { command(ChangeClip{ChangeClip::Verb::pop, count}); }
    void unite_clips(std::uint32_t count = 2) {
        command(ChangeClip{ChangeClip::Verb::unite, count});
    }
    void intersect_clips(std::uint32_t count = 2) {
        command(ChangeClip{ChangeClip::Verb::intersect, count});
    }

    // A mask in page millimetres, apart from the clip stack. Without an area, it is taken away.
    void scissor(std::optional<Rect> area) { command(SetScissor{area}); }

    // How the ink that follows looks, where a job paints, fills solid or cuts.
    void appearance(const Appearance& appearance) { command(appearance); }

    // For the fill's points that follow.
    void vertex(const SetAttributes& attributes) { command(attributes); }
    void texture(const DefineTexture& texture) { command(texture); }
    void seed(const SeedFill& seed) { command(seed); }

    void mesh(const DefineMesh& mesh) { command(mesh); }
    void instance(const DrawMesh& instance) { command(instance); }

    // Shows the picture since the last frame, for so many seconds or else until the next.
    void frame(std::optional<double> seconds = {}) {
        command(Frame{seconds});
        flush();
    }

    // Any drawing command, after the moves and draws so far.
    void command(const DrawingCommand& command);

    // Errors about the commands that follow will name this line of the caller's own source.
    void set_line(std::uint64_t line) { line_ = line; }

    // Passes on everything that is still held back for batching.
    virtual void flush() { send_batch(); }

protected:
    virtual void send(const DrawingCommand& command, std::uint64_t line) = 0;

private:
    void add(Action action, const Point& point) {
        if (batch_.empty()) {
            batch_line_ = line_;
        }
        batch_.add(action, point);
        if (batch_.full()) {
            send_batch();
        }
    }

    void send_batch();

    VertexBatch batch_;
    std::uint64_t batch_line_ = 0;
    std::uint64_t line_ = 0;
};

}  // namespace plotd
