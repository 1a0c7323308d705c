#include "plotd/protocol/binary/reader.hpp"

#include <fmt/format.h>

#include <bit>

#include "plotd.pb.h"
#include "plotd/protocol/base/spelling.hpp"
#include "plotd/protocol/binary/frame.hpp"
#include "plotd/protocol/binary/values.hpp"

namespace plotd::binary {
namespace {

using binary::from_wire;

// A newer client may send an enumerator that this version lacks.
void check_known(bool is_known, std::string_view fault) {
    if (!is_known) {
        throw Error(fmt::format("{} that this version knows", fault));
    }
}

Matrix from_wire(const wire::Matrix& matrix) {
    for (const double entry : matrix.entries()) {
        finite(entry, "a matrix entry");
    }
    return Matrix::from_rows(span_of(matrix.entries()));
}

Vertices from_wire(const wire::Vertices& batch) {
    const Vertices vertices{batch.dimensions(), span_of(batch.coordinates()),
                            span_of(batch.moves())};
    if (vertices.dimensions < 2 || vertices.dimensions > 4) {
        throw Error(fmt::format("vertices have 2, 3 or 4 dimensions, not {}", vertices.dimensions));
    }
    if (vertices.coordinates.size() % vertices.dimensions != 0) {
        throw Error(fmt::format("{} coordinates are not whole vertices of {} dimensions",
                                vertices.coordinates.size(), vertices.dimensions));
    }
    if (std::ranges::adjacent_find(vertices.moves, std::greater_equal()) != vertices.moves.end()) {
        throw Error("the indices of the moves must rise");
    }
    if (!vertices.moves.empty() && vertices.moves.back() >= vertices.size()) {
        throw Error(fmt::format("a move has index {}, in a batch of {} vertices",
                                vertices.moves.back(), vertices.size()));
    }
    return vertices;
}

Arc from_wire(const wire::Arc& arc) {
    return {from_wire(arc.centre()),
            finite(arc.radius_x(), "radius_x"),
            arc.has_radius_y() ? finite(arc.radius_y(), "radius_y") : arc.radius_x(),
            finite(arc.rotation(), "rotation"),
            finite(arc.start(), "start"),
            arc.has_sweep() ? finite(arc.sweep(), "sweep") : 360,
            arc.joined()};
}

SelectPen from_wire(const wire::Pen& pen) {
    return {pen.number(),
            colour_if(pen.has_colour(), pen.colour()),
            if_present(pen.has_width(), finite(pen.width(), "width")),
            if_present(pen.has_label(), pen.label()),
            if_present(pen.has_speed(), finite(pen.speed(), "speed")),
            if_present(pen.has_intensity(), finite(pen.intensity(), "intensity")),
            if_present(pen.has_height(), finite(pen.height(), "height")),
            if_present(pen.has_passes(), pen.passes()),
            {if_present(pen.has_axidraw_height(), finite(pen.axidraw_height(), "height")),
             if_present(pen.has_axidraw_speed(), finite(pen.axidraw_speed(), "speed"))},
            pen.reset(),
            pen.pause(),
            finite(pen.wait(), "wait"),
            pen.hidden()};
}

Text from_wire(const wire::Text& text) {
    check_known(wire::Text::Align_IsValid(text.align()), "the text has no alignment");
    return {text.text(), from_wire(text.at()),
            text.has_size() ? finite(text.size(), "size") : Text{}.size,
            static_cast<Text::Align>(text.align()), text.font()};
}

Frame from_wire(const wire::Frame& frame) {
    return {if_present(frame.has_hold(), finite(frame.hold(), "hold")),
            if_present(frame.has_at(), finite(frame.at(), "at"))};
}

Matrix from_wire(const wire::Projection::Volume& v, decltype(Matrix::ortho) make) {
    return make(finite(v.left(), "left"), finite(v.right(), "right"), finite(v.bottom(), "bottom"),
                finite(v.top(), "top"), finite(v.near(), "near"), finite(v.far(), "far"));
}

Projection from_wire(const wire::Projection& projection) {
    const wire::Projection::Perspective& view = projection.perspective();
    switch (projection.kind_case()) {
    case wire::Projection::kPage:
        return PageProjection{};
    case wire::Projection::kIdentity:
        return Matrix{};
    case wire::Projection::kFrustum:
        return from_wire(projection.frustum(), Matrix::frustum);
    case wire::Projection::kOrtho:
        return from_wire(projection.ortho(), Matrix::ortho);
    case wire::Projection::kPerspective:
        return Perspective{finite(view.fovy(), "fovy"), finite(view.near(), "near"),
                           finite(view.far(), "far")};
    case wire::Projection::kMatrix:
        return from_wire(projection.matrix());
    case wire::Projection::KIND_NOT_SET:
        break;
    }
    throw Error("the projection is of no kind that this version knows");
}

Matrix from_wire(const wire::Transform& transform) {
    const wire::Transform::Rotation& turn = transform.rotate();
    const wire::Transform::LookAt& view = transform.look_at();
    switch (transform.kind_case()) {
    case wire::Transform::kMatrix:
        return from_wire(transform.matrix());
    case wire::Transform::kTranslate:
        return Matrix::translation(from_wire(transform.translate()));
    case wire::Transform::kScale:
        return Matrix::scaling(from_wire(transform.scale()));
    case wire::Transform::kRotate:
        return Matrix::rotation(finite(turn.angle(), "angle"),
                                turn.has_axis() ? from_wire(turn.axis()) : Vector3{0, 0, 1});
    case wire::Transform::kLookAt:
        return Matrix::look_at(from_wire(view.eye()), from_wire(view.target()),
                               view.has_up() ? from_wire(view.up()) : Vector3{0, 1, 0});
    case wire::Transform::KIND_NOT_SET:
        break;
    }
    throw Error("the transform is of no kind that this version knows");
}

FillRule rule_of(bool is_nonzero) {
    return is_nonzero ? FillRule::nonzero : FillRule::evenodd;
}

BeginFill from_wire(const wire::Fill& fill) {
    check_known(wire::Fill::Edges_IsValid(fill.edges()), "the fill has no kind of edges");
    return {
        rule_of(fill.nonzero()),
        colour_if(fill.has_colour(), fill.colour()),
        fill.has_pattern() ? fill.pattern() : solid_pattern,
        fill.texture(),
        if_present(fill.has_depth(), fill.depth()),
        {if_present(fill.has_angle(), finite(fill.angle(), "angle")),
         if_present(fill.has_spacing(), finite(fill.spacing(), "spacing")),
         if_present(fill.has_cross(), fill.cross()), if_present(fill.has_zigzag(), fill.zigzag()),
         if_present(fill.has_inset(), fill.inset())},
        fill.hatch(),
        static_cast<BeginFill::Edges>(fill.edges()),
        fill.see_through()};
}

ChangeClip from_wire(const wire::ChangeClip& change) {
    check_known(wire::ChangeClip::Verb_IsValid(change.verb()),
                "the change of the clip stack has no verb");
    return {static_cast<ChangeClip::Verb>(change.verb()), change.has_count() ? change.count() : 1};
}

SetAttributes from_wire(const wire::Attributes& given) {
    return {colour_if(given.has_colour(), given.colour()),
            if_present(given.has_u() || given.has_v(),
                       std::array{finite(given.u(), "u"), finite(given.v(), "v")})};
}

// With no numbers, `array` stays as it is.
template <std::size_t size>
void read_numbers(const google::protobuf::RepeatedField<double>& given, const char* name,
                  std::array<double, size>& array) {
    if (!given.empty() && std::cmp_not_equal(given.size(), size)) {
        throw Error(fmt::format("{} has {} numbers, not {}", name, size, given.size()));
    }
    std::ranges::transform(given, array.begin(), [&](double each) { return finite(each, name); });
}

Gradient from_wire(const wire::Gradient& given) {
    check_known(wire::Gradient::Spread_IsValid(given.spread()), "the gradient has no spread");
    Gradient gradient{.is_radial = given.radial(),
                      .spread = static_cast<Gradient::Spread>(given.spread())};
    for (const wire::Gradient::Stop& stop : given.stops()) {
        gradient.stops.push_back({finite(stop.offset(), "offset"),
                                  colour_if(true, stop.colour()).value(),
                                  stop.has_opacity() ? finite(stop.opacity(), "opacity") : 1});
    }
    read_numbers(given.placement(), "placement", gradient.placement);
    read_numbers(given.focus(), "focus", gradient.focus);
    return gradient;
}

Appearance from_wire(const wire::Appearance& given) {
    check_known(wire::Appearance::Audience_IsValid(given.audience()),
                "the appearance has no audience");
    check_known(wire::Appearance::Cap_IsValid(given.cap()), "the appearance has no cap");
    check_known(wire::Appearance::Join_IsValid(given.join()), "the appearance has no join");
    StrokeShape shape{.cap = static_cast<StrokeShape::Cap>(given.cap()),
                      .join = static_cast<StrokeShape::Join>(given.join()),
                      .is_open = given.open()};
    if (given.has_mitre_limit()) {
        shape.mitre_limit = finite(given.mitre_limit(), "mitre_limit");
    }
    read_numbers(given.nib(), "nib", shape.nib);
    return {colour_if(given.has_colour(), given.colour()),
            if_present(given.has_width(), finite(given.width(), "width")),
            static_cast<Appearance::Audience>(given.audience()),
            given.has_opacity() ? finite(given.opacity(), "opacity") : 1,
            shape,
            given.has_gradient() ? std::optional(from_wire(given.gradient())) : std::nullopt,
            given.soft(),
            colour_if(given.has_paper(), given.paper()),
            given.doubled()};
}

template <class Message>
ReaderRemarks remarks_in(const Message& given) {
    return {{given.warnings().begin(), given.warnings().end()},
            {given.losses().begin(), given.losses().end()}};
}

DefineMesh from_wire(const wire::Mesh& mesh) {
    return {mesh.number(),
            mesh.append(),
            {mesh.positions().begin(), mesh.positions().end()},
            {mesh.face_sizes().begin(), mesh.face_sizes().end()},
            {mesh.indices().begin(), mesh.indices().end()}};
}

DrawMesh from_wire(const wire::Instance& given) {
    check_known(wire::Instance::Style_IsValid(given.style()), "the instance has no style");
    DrawMesh instance{given.number(), static_cast<MeshStyle>(given.style()), given.cull()};
    instance.crease = given.has_crease() ? finite(given.crease(), "crease") : instance.crease;
    instance.light = given.has_light() ? from_wire(given.light()) : instance.light;
    return instance;
}

Options options_of(const google::protobuf::Map<std::string, std::string>& given) {
    Options options;
    for (const auto& [key, value] : given) {
        options[usual_spelling(key)] = value;
    }
    return options;
}

Open from_wire(const wire::Open& request) {
    return {{request.devices().begin(), request.devices().end()}, options_of(request.options())};
}

End from_wire(const wire::End& end) {
    return {end.wait(), end.failure(), remarks_in(end),
            if_present(end.has_on_looks(), remarks_in(end.on_looks()))};
}

JobRequest from_wire(const wire::JobRequest& request) {
    check_known(wire::JobRequest::Verb_IsValid(request.verb()), "the job request has no verb");
    return {static_cast<JobRequest::Verb>(request.verb()),
            request.job(),
            finite(request.back_mm(), "back_mm"),
            request.confirm(),
            from_wire(request.changes()),
            request.from_start(),
            request.stop(),
            request.remedy()};
}

DeviceRequest from_wire(const wire::DeviceRequest& request) {
    check_known(wire::DeviceRequest::Verb_IsValid(request.verb()),
                "the device request has no verb");
    return {static_cast<DeviceRequest::Verb>(request.verb()),
            request.device(),
            {finite(request.x(), "x"), finite(request.y(), "y")},
            options_of(request.settings()),
            request.reset(),
            request.uri(),
            request.default_(),
            request.machine_name(),
            request.answer(),
            request.back()};
}

Command from_wire(const wire::Request& request) {
    switch (request.command_case()) {
    case wire::Request::kVertices:
        return from_wire(request.vertices());
    case wire::Request::kClose:
        return Close{};
    case wire::Request::kQuadratic:
        return Quadratic{from_wire(request.quadratic().control()),
                         from_wire(request.quadratic().to())};
    case wire::Request::kCubic:
        return Cubic{from_wire(request.cubic().first_control()),
                     from_wire(request.cubic().second_control()), from_wire(request.cubic().to())};
    case wire::Request::kArc:
        return from_wire(request.arc());
    case wire::Request::kPen:
        return from_wire(request.pen());
    case wire::Request::kProjection:
        return SetProjection{from_wire(request.projection()), !request.projection().sides_only(),
                             if_present(request.projection().has_aspect(),
                                        finite(request.projection().aspect(), "aspect"))};
    case wire::Request::kViewport:
        return SetViewport{from_wire(request.viewport())};
    case wire::Request::kTransform:
        return Transform{from_wire(request.transform())};
    case wire::Request::kPush:
        return PushTransform{};
    case wire::Request::kPop:
        return PopTransform{};
    case wire::Request::kReset:
        return ResetTransform{};
    case wire::Request::kText:
        return from_wire(request.text());
    case wire::Request::kFrame:
        return from_wire(request.frame());
    case wire::Request::kFill:
        return from_wire(request.fill());
    case wire::Request::kClip:
        return BeginClip{rule_of(request.clip().nonzero()), request.clip().mask()};
    case wire::Request::kEndShape:
        return EndShape{};
    case wire::Request::kChangeClip:
        return from_wire(request.change_clip());
    case wire::Request::kScissor:
        return SetScissor{from_wire(request.scissor())};
    case wire::Request::kAttributes:
        return from_wire(request.attributes());
    case wire::Request::kAppearance:
        return from_wire(request.appearance());
    case wire::Request::kTexture: {
        const wire::Texture& texture = request.texture();
        return DefineTexture{texture.number(), texture.width(), texture.height(),
                             texture.first_pixel(), texture.rgb()};
    }
    case wire::Request::kSeed: {
        const wire::Seed& seed = request.seed();
        return SeedFill{from_wire(seed.at()), colour_if(seed.has_boundary(), seed.boundary()),
                        seed.eight_connected()};
    }
    case wire::Request::kMesh:
        return from_wire(request.mesh());
    case wire::Request::kInstance:
        return from_wire(request.instance());
    case wire::Request::kHello:
        return Hello{request.hello().version(), request.hello().token()};
    case wire::Request::kOpen:
        return from_wire(request.open());
    case wire::Request::kSync:
        return Sync{};
    case wire::Request::kEnd:
        return from_wire(request.end());
    case wire::Request::kDevices:
        return ListDevices{request.devices().scan()};
    case wire::Request::kJobs:
        return ListJobs{};
    case wire::Request::kJob:
        return from_wire(request.job());
    case wire::Request::kDevice:
        return from_wire(request.device());
    case wire::Request::kFetch:
        return Fetch{request.fetch().job(), request.fetch().offset()};
    case wire::Request::kConsole:
        return GetConsole{};
    case wire::Request::kStatus:
        return GetStatus{};
    default:
        break;
    }
    throw Error("the request holds no command that this version knows");
}

}  // namespace

// Written without branches or floating-point sums, so that the compiler vectorises it: adding one
// to an exponent of all ones, and to no other, carries into the sign bit.
bool all_finite(std::span<const double> numbers) {
    constexpr std::uint64_t exponent_unit = std::uint64_t{1} << 52;
    std::uint64_t carries = 0;
    for (const double number : numbers) {
        carries |= (std::bit_cast<std::uint64_t>(number) & 0x7ff * exponent_unit) + exponent_unit;
    }
    return carries >> 63 == 0;
}

RequestDecoder::RequestDecoder() : request_(std::make_unique<wire::Request>()) {}

RequestDecoder::~RequestDecoder() = default;

Command RequestDecoder::decode(std::string_view message) {
    if (!request_->ParseFromArray(message.data(), static_cast<int>(message.size()))) {
        request_->Clear();
        throw Error("the message is not a Request of plotd.proto, or has text that is not UTF-8");
    }
    return from_wire(*request_);
}

std::uint64_t RequestDecoder::line() const {
    return request_->line();
}

std::optional<Command> Reader::next() {
    if (fault_after_vertices_) {
        throw Error(*std::exchange(fault_after_vertices_, std::nullopt));
    }
    position_ = {0, requests_ + 1};
    const std::optional<std::string_view> message = read_frame(input_, message_limit_);
    if (!message) {
        return std::nullopt;
    }
    ++requests_;
    try {
        Command command = decoder_.decode(*message);
        position_.line = decoder_.line();
        if (auto* const vertices = std::get_if<Vertices>(std::get_if<DrawingCommand>(&command))) {
            cut_at_non_finite(*vertices);
        }
        return command;
    } catch (const Error&) {
        position_.line = decoder_.line();
        throw;
    }
}

// What is drawn before a fault must not depend on where the client cut its batches.
void Reader::cut_at_non_finite(Vertices& vertices) {
    if (all_finite(vertices.coordinates)) {
        return;
    }
    const auto bad =
        std::ranges::find_if(vertices.coordinates, [](double c) { return !std::isfinite(c); });
    const auto offset = static_cast<std::size_t>(bad - vertices.coordinates.begin());
    const std::size_t index = offset / vertices.dimensions;
    fault_after_vertices_ = fmt::format("{} of the vertex at index {} is {}, not a finite number",
                                        "xyzw"[offset % vertices.dimensions], index, *bad);
    vertices.coordinates = vertices.coordinates.first(index * vertices.dimensions);
    vertices.moves = {vertices.moves.begin(), std::ranges::lower_bound(vertices.moves, index)};
}

}  // namespace plotd::binary
