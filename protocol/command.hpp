// The command model: what a client can ask, whichever protocol carried it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "plotd/protocol/appearance.hpp"
#include "plotd/protocol/geometry/matrix.hpp"
#include "plotd/protocol/geometry/points.hpp"
#include "plotd/protocol/geometry/vertices.hpp"
#include "plotd/protocol/mesh_commands.hpp"
#include "plotd/protocol/options.hpp"
#include "plotd/protocol/shape_commands.hpp"

namespace plotd {

inline constexpr std::uint32_t protocol_version = 1;

// Draws back to the last move.
struct Close {};

// Béziers from the current point. A w other than 1 makes them rational.
struct Quadratic {
    Point control;
    Point to;
};

struct Cubic {
    Point first_control;
    Point second_control;
    Point to;
};

// Part or all of an ellipse, parallel to the xy plane. Angles are degrees from +x towards +y.
struct Arc {
    Vector3 centre;
    double radius_x = 0;
    double radius_y = 0;
    double rotation = 0;  // of the ellipse's own axes
    double start = 0;
    double sweep = 360;
    bool joined = false;  // the pen draws to the arc's start, rather than moving there
};

// What is left unset stays as it was when that pen was last in use.
struct SelectPen {
    std::uint32_t number = 1;
    std::optional<Colour> colour;
    std::optional<double> width;
    std::optional<std::string> label;
    std::optional<double> speed;
    std::optional<double> intensity;
    std::optional<double> height;
    std::optional<std::uint32_t> passes;
    AxidrawTuning axidraw;

    // These are not remembered.
    bool resets = false;     // the pen first forgets its speeds, heights and passes
    bool pauses = false;     // a plotter waits for its operator before it draws on
    double wait = 0;         // it stands for so many seconds
    bool is_hidden = false;  // what follows is not drawn, but counts for the layout and hides lines

    bool operator==(const SelectPen&) const = default;
};

struct PageProjection {};

// Takes its aspect from the viewport.
struct Perspective {
    double fovy = 60;
    double near = 1;
    double far = 100;
};

using Projection = std::variant<PageProjection, Perspective, Matrix>;

struct SetProjection {
    Projection projection;
    bool clip_depth = true;  // six planes rather than four; the page projection always has four

    // The width over the height of the view that it is made for. A viewport of another shape shows
    // all of that view undistorted, and more beside it.
    std::optional<double> aspect;
};

struct SetViewport {
    std::optional<Rect> area;  // unset for the whole page
};

// Applies to points before the model transform so far.
struct Transform {
    Matrix matrix;
};

struct PushTransform {};
struct PopTransform {};
struct ResetTransform {};

// Strokes in a Hershey font, parallel to the xy plane, and upright as the projection shows it.
struct Text {
    enum class Align { left, centre, right };  // with the numbers that plotd.proto gives them

    std::string text;  // UTF-8, with \n between lines
    Vector3 at;        // on the first baseline
    double size = 5;   // the height of a capital
    Align align = Align::left;
    std::string font;
};

// Ends a picture, which a display then shows in place of the last. Times are in seconds.
struct Frame {
    static constexpr double shortest = 1.0 / 60;  // that a frame lasts unless it says otherwise

    std::optional<double> hold;  // how long it stays; unset for until the next comes
    std::optional<double> at;    // since the job's first frame; the daemon fills this in
};

// The commands that make a picture. They get no reply.
using DrawingCommand =
    std::variant<Vertices, Close, Quadratic, Cubic, Arc, SelectPen, SetProjection, SetViewport,
                 Transform, PushTransform, PopTransform, ResetTransform, Frame, BeginFill,
                 BeginClip, EndShape, ChangeClip, SetScissor, SetAttributes, DefineTexture,
                 SeedFill, DefineMesh, DrawMesh, Text, Appearance>;

struct Hello {
    std::uint32_t version = protocol_version;
    std::string token;
};

struct Open {
    std::vector<std::string> devices;  // none for the default device
    Options options;
};

struct Sync {};

// What the reader of a drawing has to say. A loss is ink that it has left out.
struct ReaderRemarks {
    std::vector<std::string> warnings;
    std::vector<std::string> losses;

    bool operator==(const ReaderRemarks&) const = default;
};

struct End {
    bool wait = false;
    std::string failure;  // why the drawing breaks off here, if it does
    ReaderRemarks remarks;
    std::optional<ReaderRemarks> on_looks;  // in their place, for a job that shows the Appearance
};

struct ListDevices {
    bool scan = false;  // the ports that are plugged in, rather than the configured devices
};

struct GetStatus {};
struct GetConsole {};
struct ListJobs {};

// The enumerators of these two have the numbers that plotd.proto gives them.
struct JobRequest {
    enum class Verb { show, pause, resume, cancel, reprint, trace, watch };

    Verb verb = Verb::show;
    std::uint64_t job = 0;    // 0 is the one active job, or for watch all
    double back_mm = 0;       // resume this much ink before the checkpoint
    bool confirm = false;     // resume although the machine may have lost its position
    Open changes;             // for reprint: what is to differ from the first time
    bool from_start = false;  // resume at the beginning, placed as the machine is now
    std::uint64_t stop = 0;   // that resume answers; 0 for the present one
    std::string remedy;       // one of that stop's
};

struct DeviceRequest {
    enum class Verb {
        pen_up,
        pen_down,
        jog,
        home,
        set_origin,
        set_corner,
        motors_off,
        set,
        add,
        remove,
        reload,
        identify,
        name = 14,  // stores a name in the machine
        same,       // the machine on the port is the right one
        replaced,   // another machine has taken its place
        set_up,     // begins the dialogue of set-up, or answers its last Question
    };

    Verb verb = Verb::pen_up;
    std::string device;        // empty where there is only one machine
    PagePoint by;              // for jog
    Options settings;          // for set; with none, it only lists them
    bool resets = false;       // set forgets all earlier settings first
    std::string uri;           // for add; for identify and set_up, a port
    bool is_default = false;   // add makes it the default device
    std::string machine_name;  // for name
    std::string answer;        // for set_up; empty for the usual one
    bool goes_back = false;    // set_up goes back a step
};

// Asks for a part of a job's journal.
struct Fetch {
    std::uint64_t job = 0;
    std::uint64_t offset = 0;
};

// All but the drawing commands and watch get one reply each, in order.
using Command = std::variant<DrawingCommand, Hello, Open, Sync, End, ListDevices, GetStatus,
                             ListJobs, JobRequest, DeviceRequest, Fetch, GetConsole>;

// Joins lambdas into one visitor for std::visit.
template <class... Cases>
struct Overloaded : Cases... {
    using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace plotd
