#include "plotd/protocol/binary/shapes.hpp"

#include "plotd/protocol/binary/values.hpp"

namespace plotd::binary {
namespace {

FillRule rule_of(bool is_nonzero) {
    return is_nonzero ? FillRule::nonzero : FillRule::evenodd;
}

BeginFill fill_of(const wire::Fill& fill) {
    if (!wire::Fill::Edges_IsValid(fill.edges())) {
        throw Error("the fill has no kind of edges that this version knows");
    }
    return {
        rule_of(fill.nonzero()),
        colour_if(fill.has_colour(), fill.colour()),
        fill.has_pattern() ? fill.pattern() : solid,
        fill.texture(),
        if_present(fill.has_depth(), fill.depth()),
        {if_present(fill.has_angle(), finite(fill.angle(), "angle")),
         if_present(fill.has_spacing(), finite(fill.spacing(), "spacing")),
         if_present(fill.has_cross(), fill.cross()), if_present(fill.has_zigzag(), fill.zigzag())},
        fill.hatch(),
        static_cast<BeginFill::Edges>(fill.edges()),
        fill.see_through()};
}

ChangeClip change_of(const wire::ChangeClip& change) {
    if (!wire::ChangeClip::Verb_IsValid(change.verb())) {
        throw Error("the change of the clip stack has no verb that this version knows");
    }
    return {static_cast<ChangeClip::Verb>(change.verb()), change.has_count() ? change.count() : 1};
}

SetAttributes attributes_of(const wire::Attributes& given) {
    return {colour_if(given.has_colour(), given.colour()),
            if_present(given.has_u() || given.has_v(),
                       std::array{finite(given.u(), "u"), finite(given.v(), "v")})};
}

DefineMesh mesh_of(const wire::Mesh& mesh) {
    return {mesh.number(),
            mesh.append(),
            {mesh.positions().begin(), mesh.positions().end()},
            {mesh.face_sizes().begin(), mesh.face_sizes().end()},
            {mesh.indices().begin(), mesh.indices().end()}};
}

DrawMesh instance_of(const wire::Instance& given) {
    if (!wire::Instance::Style_IsValid(given.style())) {
        throw Error("the instance has no style that this version knows");
    }
    DrawMesh instance{given.number(), static_cast<MeshStyle>(given.style()), given.cull()};
    instance.crease = given.has_crease() ? finite(given.crease(), "crease") : instance.crease;
    instance.light = given.has_light() ? from_wire(given.light()) : instance.light;
    return instance;
}

}  // namespace

std::optional<DrawingCommand> shape_from_wire(const wire::Request& request) {
    switch (request.command_case()) {
    case wire::Request::kFill:
        return fill_of(request.fill());
    case wire::Request::kClip:
        return BeginClip{rule_of(request.clip().nonzero()), request.clip().mask()};
    case wire::Request::kEndShape:
        return EndShape{};
    case wire::Request::kChangeClip:
        return change_of(request.change_clip());
    case wire::Request::kScissor:
        return SetScissor{from_wire(request.scissor())};
    case wire::Request::kAttributes:
        return attributes_of(request.attributes());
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
        return mesh_of(request.mesh());
    case wire::Request::kInstance:
        return instance_of(request.instance());
    default:
        return std::nullopt;
    }
}

void to_wire(wire::Request& request, const BeginFill& fill) {
    wire::Fill& out = *request.mutable_fill();
    out.set_nonzero(fill.rule == FillRule::nonzero);
    out.set_texture(fill.texture);
    out.set_hatch(fill.hatches);
    out.set_edges(static_cast<wire::Fill::Edges>(fill.edges));
    out.set_see_through(fill.is_see_through);
    if (fill.colour) {
        out.set_colour(fill.colour->rgb);
    }
    if (fill.pattern != solid) {
        out.set_pattern(fill.pattern);
    }
    if (fill.depth) {
        out.set_depth(*fill.depth);
    }
    if (fill.hatching.angle) {
        out.set_angle(*fill.hatching.angle);
    }
    if (fill.hatching.spacing) {
        out.set_spacing(*fill.hatching.spacing);
    }
    if (fill.hatching.cross) {
        out.set_cross(*fill.hatching.cross);
    }
    if (fill.hatching.zigzag) {
        out.set_zigzag(*fill.hatching.zigzag);
    }
}

void to_wire(wire::Request& request, const BeginClip& clip) {
    request.mutable_clip()->set_nonzero(clip.rule == FillRule::nonzero);
    request.mutable_clip()->set_mask(clip.is_mask);
}

void to_wire(wire::Request& request, EndShape /*end*/) {
    request.mutable_end_shape();
}

void to_wire(wire::Request& request, const ChangeClip& change) {
    request.mutable_change_clip()->set_verb(static_cast<wire::ChangeClip::Verb>(change.verb));
    request.mutable_change_clip()->set_count(change.count);
}

void to_wire(wire::Request& request, const SetScissor& scissor) {
    set(request.mutable_scissor(), scissor.area);
}

void to_wire(wire::Request& request, const SetAttributes& attributes) {
    wire::Attributes& out = *request.mutable_attributes();
    if (attributes.colour) {
        out.set_colour(attributes.colour->rgb);
    }
    if (attributes.uv) {
        out.set_u((*attributes.uv)[0]);
        out.set_v((*attributes.uv)[1]);
    }
}

void to_wire(wire::Request& request, const DefineTexture& texture) {
    wire::Texture& out = *request.mutable_texture();
    out.set_number(texture.number);
    out.set_width(texture.width);
    out.set_height(texture.height);
    out.set_first_pixel(texture.first_pixel);
    out.set_rgb(texture.rgb);
}

void to_wire(wire::Request& request, const SeedFill& seed) {
    wire::Seed& out = *request.mutable_seed();
    set(out.mutable_at(), seed.at);
    out.set_eight_connected(seed.crosses_corners);
    if (seed.boundary) {
        out.set_boundary(seed.boundary->rgb);
    }
}

void to_wire(wire::Request& request, const DefineMesh& mesh) {
    wire::Mesh& out = *request.mutable_mesh();
    out.set_number(mesh.number);
    out.set_append(mesh.appends);
    out.mutable_positions()->Add(mesh.positions.begin(), mesh.positions.end());
    out.mutable_face_sizes()->Add(mesh.face_sizes.begin(), mesh.face_sizes.end());
    out.mutable_indices()->Add(mesh.indices.begin(), mesh.indices.end());
}

void to_wire(wire::Request& request, const DrawMesh& instance) {
    wire::Instance& out = *request.mutable_instance();
    out.set_number(instance.number);
    out.set_style(static_cast<wire::Instance::Style>(instance.style));
    out.set_cull(instance.culls);
    out.set_crease(instance.crease);
    set(out.mutable_light(), instance.light);
}

}  // namespace plotd::binary
