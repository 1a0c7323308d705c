#include "plotd/protocol/binary/writer.hpp"

#include "plotd.pb.h"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/binary/frame.hpp"
#include "plotd/protocol/binary/values.hpp"

namespace plotd::binary {
namespace {

using binary::set;

void set(wire::Matrix* out, const Matrix& matrix) {
    for (const auto& row : matrix.rows) {
        out->mutable_entries()->Add(row.begin(), row.end());
    }
}

void set(google::protobuf::Map<std::string, std::string>* out, const Options& options) {
    for (const auto& [key, value] : options) {
        (*out)[utf8(key)] = utf8(value);
    }
}

void set(wire::Open* out, const Open& open) {
    for (const std::string& device : open.devices) {
        out->add_devices(utf8(device));
    }
    set(out->mutable_options(), open.options);
}

template <class Message, class Value>
void set_if_given(Message& out, void (Message::*set_field)(Value),
                  const std::optional<Value>& value) {
    if (value) {
        (out.*set_field)(*value);
    }
}

// A visitor of commands that fills in a request.
struct ToWire {
    wire::Request& request;

    void operator()(const DrawingCommand& command) const { std::visit(*this, command); }

    void operator()(const Vertices& vertices) const {
        wire::Vertices& out = *request.mutable_vertices();
        out.set_dimensions(static_cast<std::uint32_t>(vertices.dimensions));
        out.mutable_coordinates()->Add(vertices.coordinates.begin(), vertices.coordinates.end());
        out.mutable_moves()->Add(vertices.moves.begin(), vertices.moves.end());
    }

    void operator()(const Quadratic& curve) const {
        set(request.mutable_quadratic()->mutable_control(), curve.control);
        set(request.mutable_quadratic()->mutable_to(), curve.to);
    }

    void operator()(const Cubic& curve) const {
        set(request.mutable_cubic()->mutable_first_control(), curve.first_control);
        set(request.mutable_cubic()->mutable_second_control(), curve.second_control);
        set(request.mutable_cubic()->mutable_to(), curve.to);
    }

    void operator()(const Arc& arc) const {
        wire::Arc& out = *request.mutable_arc();
        set(out.mutable_centre(), arc.centre);
        out.set_radius_x(arc.radius_x);
        out.set_radius_y(arc.radius_y);
        out.set_rotation(arc.rotation);
        out.set_start(arc.start);
        out.set_sweep(arc.sweep);
        out.set_joined(arc.joined);
    }

    void operator()(const SelectPen& pen) const {
        wire::Pen& out = *request.mutable_pen();
        out.set_number(pen.number);
        if (pen.colour) {
            out.set_colour(pen.colour->rgb);
        }
        set_if_given(out, &wire::Pen::set_width, pen.width);
        if (pen.label) {
            out.set_label(utf8(*pen.label));
        }
        set_if_given(out, &wire::Pen::set_speed, pen.speed);
        set_if_given(out, &wire::Pen::set_intensity, pen.intensity);
        set_if_given(out, &wire::Pen::set_height, pen.height);
        set_if_given(out, &wire::Pen::set_passes, pen.passes);
        set_if_given(out, &wire::Pen::set_axidraw_height, pen.axidraw.height);
        set_if_given(out, &wire::Pen::set_axidraw_speed, pen.axidraw.speed);
        out.set_reset(pen.resets);
        out.set_pause(pen.pauses);
        out.set_wait(pen.wait);
        out.set_hidden(pen.is_hidden);
    }

    void operator()(const Text& text) const {
        wire::Text& out = *request.mutable_text();
        out.set_text(utf8(text.text));
        set(out.mutable_at(), text.at);
        out.set_size(text.size);
        out.set_align(static_cast<wire::Text::Align>(text.align));
        out.set_font(utf8(text.font));
    }

    void operator()(const Frame& frame) const {
        wire::Frame& out = *request.mutable_frame();
        set_if_given(out, &wire::Frame::set_hold, frame.hold);
        set_if_given(out, &wire::Frame::set_at, frame.at);
    }

    void operator()(const SetProjection& command) const {
        wire::Projection& out = *request.mutable_projection();
        out.set_sides_only(!command.clip_depth);
        set_if_given(out, &wire::Projection::set_aspect, command.aspect);
        std::visit(Overloaded{
                       [&](const PageProjection&) { out.mutable_page(); },
                       [&](const Matrix& matrix) { set(out.mutable_matrix(), matrix); },
                       [&](const Perspective& view) {
                           out.mutable_perspective()->set_fovy(view.fovy);
                           out.mutable_perspective()->set_near(view.near);
                           out.mutable_perspective()->set_far(view.far);
                       },
                   },
                   command.projection);
    }

    void operator()(const SetViewport& viewport) const {
        set(request.mutable_viewport(), viewport.area);
    }

    void operator()(const Transform& transform) const {
        set(request.mutable_transform()->mutable_matrix(), transform.matrix);
    }

    void operator()(const BeginFill& fill) const {
        wire::Fill& out = *request.mutable_fill();
        out.set_nonzero(fill.rule == FillRule::nonzero);
        out.set_texture(fill.texture);
        out.set_hatch(fill.hatches);
        out.set_edges(static_cast<wire::Fill::Edges>(fill.edges));
        out.set_see_through(fill.is_see_through);
        if (fill.colour) {
            out.set_colour(fill.colour->rgb);
        }
        if (fill.pattern != solid_pattern) {
            out.set_pattern(fill.pattern);
        }
        set_if_given(out, &wire::Fill::set_depth, fill.depth);
        set_if_given(out, &wire::Fill::set_angle, fill.hatching.angle);
        set_if_given(out, &wire::Fill::set_spacing, fill.hatching.spacing);
        set_if_given(out, &wire::Fill::set_cross, fill.hatching.cross);
        set_if_given(out, &wire::Fill::set_zigzag, fill.hatching.zigzag);
        set_if_given(out, &wire::Fill::set_inset, fill.hatching.inset);
    }

    void operator()(const BeginClip& clip) const {
        request.mutable_clip()->set_nonzero(clip.rule == FillRule::nonzero);
        request.mutable_clip()->set_mask(clip.is_mask);
    }

    void operator()(EndShape /*end*/) const { request.mutable_end_shape(); }

    void operator()(const ChangeClip& change) const {
        request.mutable_change_clip()->set_verb(static_cast<wire::ChangeClip::Verb>(change.verb));
        request.mutable_change_clip()->set_count(change.count);
    }

    void operator()(const SetScissor& scissor) const {
        set(request.mutable_scissor(), scissor.area);
    }

    void operator()(const Appearance& appearance) const {
        wire::Appearance& out = *request.mutable_appearance();
        out.set_audience(static_cast<wire::Appearance::Audience>(appearance.audience));
        if (appearance.colour) {
            out.set_colour(appearance.colour->rgb);
        }
        if (appearance.width) {
            out.set_width(*appearance.width);
        }
        if (appearance.opacity != 1) {
            out.set_opacity(appearance.opacity);
        }
        if (appearance.paper) {
            out.set_paper(appearance.paper->rgb);
        }
        out.set_doubled(appearance.is_doubled);
        out.set_soft(appearance.is_soft);
        write_shape(appearance.shape, out);
        if (appearance.gradient) {
            write_gradient(*appearance.gradient, *out.mutable_gradient());
        }
    }

    static void write_shape(const StrokeShape& shape, wire::Appearance& out) {
        out.set_cap(static_cast<wire::Appearance::Cap>(shape.cap));
        out.set_join(static_cast<wire::Appearance::Join>(shape.join));
        out.set_open(shape.is_open);
        if (shape.mitre_limit != StrokeShape{}.mitre_limit) {
            out.set_mitre_limit(shape.mitre_limit);
        }
        if (shape.nib != StrokeShape{}.nib) {
            out.mutable_nib()->Add(shape.nib.begin(), shape.nib.end());
        }
    }

    static void write_gradient(const Gradient& gradient, wire::Gradient& out) {
        for (const Gradient::Stop& stop : gradient.stops) {
            wire::Gradient::Stop& added = *out.add_stops();
            added.set_offset(stop.offset);
            added.set_colour(stop.colour.rgb);
            added.set_opacity(stop.opacity);
        }
        out.mutable_placement()->Add(gradient.placement.begin(), gradient.placement.end());
        out.set_radial(gradient.is_radial);
        out.mutable_focus()->Add(gradient.focus.begin(), gradient.focus.end());
        out.set_spread(static_cast<wire::Gradient::Spread>(gradient.spread));
    }

    void operator()(const SetAttributes& attributes) const {
        wire::Attributes& out = *request.mutable_attributes();
        if (attributes.colour) {
            out.set_colour(attributes.colour->rgb);
        }
        if (attributes.uv) {
            out.set_u((*attributes.uv)[0]);
            out.set_v((*attributes.uv)[1]);
        }
    }

    void operator()(const DefineTexture& texture) const {
        wire::Texture& out = *request.mutable_texture();
        out.set_number(texture.number);
        out.set_width(texture.width);
        out.set_height(texture.height);
        out.set_first_pixel(texture.first_pixel);
        out.set_rgb(texture.rgb);
    }

    void operator()(const SeedFill& seed) const {
        wire::Seed& out = *request.mutable_seed();
        set(out.mutable_at(), seed.at);
        out.set_eight_connected(seed.crosses_corners);
        if (seed.boundary) {
            out.set_boundary(seed.boundary->rgb);
        }
    }

    void operator()(const DefineMesh& mesh) const {
        wire::Mesh& out = *request.mutable_mesh();
        out.set_number(mesh.number);
        out.set_append(mesh.appends);
        out.mutable_positions()->Add(mesh.positions.begin(), mesh.positions.end());
        out.mutable_face_sizes()->Add(mesh.face_sizes.begin(), mesh.face_sizes.end());
        out.mutable_indices()->Add(mesh.indices.begin(), mesh.indices.end());
    }

    void operator()(const DrawMesh& instance) const {
        wire::Instance& out = *request.mutable_instance();
        out.set_number(instance.number);
        out.set_style(static_cast<wire::Instance::Style>(instance.style));
        out.set_cull(instance.culls);
        out.set_crease(instance.crease);
        set(out.mutable_light(), instance.light);
    }

    void operator()(const Hello& hello) const {
        request.mutable_hello()->set_version(hello.version);
        request.mutable_hello()->set_token(utf8(hello.token));
    }

    void operator()(const JobRequest& job) const {
        wire::JobRequest& out = *request.mutable_job();
        out.set_verb(static_cast<wire::JobRequest::Verb>(job.verb));
        out.set_job(job.job);
        out.set_back_mm(job.back_mm);
        out.set_confirm(job.confirm);
        out.set_from_start(job.from_start);
        out.set_stop(job.stop);
        out.set_remedy(utf8(job.remedy));
        set(out.mutable_changes(), job.changes);
    }

    void operator()(const End& end) const {
        wire::End& out = *request.mutable_end();
        out.set_wait(end.wait);
        out.set_failure(printable(end.failure));
        write_remarks(end.remarks, out);
        if (end.on_looks) {
            write_remarks(*end.on_looks, *out.mutable_on_looks());
        }
    }

    static void write_remarks(const ReaderRemarks& remarks, auto& out) {
        for (const std::string& warning : remarks.warnings) {
            out.add_warnings(printable(warning));
        }
        for (const std::string& loss : remarks.losses) {
            out.add_losses(printable(loss));
        }
    }

    void operator()(const DeviceRequest& device) const {
        wire::DeviceRequest& out = *request.mutable_device();
        out.set_verb(static_cast<wire::DeviceRequest::Verb>(device.verb));
        out.set_device(utf8(device.device));
        out.set_x(device.by.x);
        out.set_y(device.by.y);
        set(out.mutable_settings(), device.settings);
        out.set_reset(device.resets);
        out.set_uri(utf8(device.uri));
        out.set_default_(device.is_default);
        out.set_machine_name(utf8(device.machine_name));
        out.set_answer(utf8(device.answer));
        out.set_back(device.goes_back);
    }

    void operator()(const Fetch& fetch) const {
        request.mutable_fetch()->set_job(fetch.job);
        request.mutable_fetch()->set_offset(fetch.offset);
    }

    void operator()(const Open& open) const { set(request.mutable_open(), open); }
    void operator()(Close /*command*/) const { request.mutable_close(); }
    void operator()(PushTransform /*command*/) const { request.mutable_push(); }
    void operator()(PopTransform /*command*/) const { request.mutable_pop(); }
    void operator()(ResetTransform /*command*/) const { request.mutable_reset(); }
    void operator()(Sync /*command*/) const { request.mutable_sync(); }
    void operator()(ListDevices list) const { request.mutable_devices()->set_scan(list.scan); }
    void operator()(ListJobs /*command*/) const { request.mutable_jobs(); }
    void operator()(GetConsole /*command*/) const { request.mutable_console(); }
    void operator()(GetStatus /*command*/) const { request.mutable_status(); }
};

}  // namespace

void append_request(std::string& out, const Command& command, std::uint64_t line) {
    wire::Request request;
    request.set_line(line);
    std::visit(ToWire{request}, command);
    append_frame(out, request);
}

}  // namespace plotd::binary
