#include "plotd/protocol/binary/writer.hpp"

#include "plotd.pb.h"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/binary/frame.hpp"
#include "plotd/protocol/binary/shapes.hpp"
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

// A visitor of commands that fills in a request.
struct ToWire {
    wire::Request& request;

    void operator()(const DrawingCommand& command) const { std::visit(*this, command); }

    template <class Shape>
    auto operator()(const Shape& shape) const -> decltype(to_wire(request, shape)) {
        to_wire(request, shape);
    }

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
        if (pen.width) {
            out.set_width(*pen.width);
        }
        if (pen.label) {
            out.set_label(utf8(*pen.label));
        }
        if (pen.speed) {
            out.set_speed(*pen.speed);
        }
        if (pen.intensity) {
            out.set_intensity(*pen.intensity);
        }
        if (pen.height) {
            out.set_height(*pen.height);
        }
        if (pen.passes) {
            out.set_passes(*pen.passes);
        }
        if (pen.axidraw.height) {
            out.set_axidraw_height(*pen.axidraw.height);
        }
        if (pen.axidraw.speed) {
            out.set_axidraw_speed(*pen.axidraw.speed);
        }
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
        if (frame.hold) {
            out.set_hold(*frame.hold);
        }
        if (frame.at) {
            out.set_at(*frame.at);
        }
    }

    void operator()(const SetProjection& command) const {
        wire::Projection& out = *request.mutable_projection();
        out.set_sides_only(!command.clip_depth);
        if (command.aspect) {
            out.set_aspect(*command.aspect);
        }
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
        for (const std::string& warning : end.warnings) {
            out.add_warnings(printable(warning));
        }
        for (const std::string& loss : end.losses) {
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
