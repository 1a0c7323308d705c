#include "plotd/clients/readers/svg/clip_paths.hpp"

#include "plotd/clients/readers/svg/shapes.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {

Clipping ClipPaths::read(const Element& clip_path, const ClipSubject& subject, Clipping outer) {
    references_.through(clip_path, [&] {
        std::size_t ancestors = 0;
        for (const Element* above = &clip_path; above != nullptr; above = above->parent()) {
            ++ancestors;
        }
        references_.enter(clip_path, subject.depth);
        references_.spend(clip_path, 100 * ancestors);  // for their styles
        const Style style = cascade_.style_in_place(clip_path, subject.basis);
        ClipSubject content = subject;
        content.depth += 4;
        if (style.clip_path != nullptr) {
            outer = read(*style.clip_path, content, outer);
        }
        content.to_page =
            subject.to_page * about(style.transform_origin, style.transform.value_or(Affine{}));
        if (clip_path.attribute("clipPathUnits") == "objectBoundingBox") {
            const Rect box = subject.bounds();
            content.to_page =
                content.to_page * (box.has_area() ? Affine::onto(box) : Affine::scaling(0, 0));
        }
        ClipPath clip{{}, outer};
        for (const Element* child = clip_path.first_child(); child != clip_path.after();
             child = child->after()) {
            add_child(*child, style, content, clip, nullptr, false);
        }
        const bool has_text =
            std::any_of(clip_path.first_child(), clip_path.after(),
                        [](const Element& inner) { return inner.tag == Tag::text; });
        if (has_text) {
            return warnings_.add_loss("clip paths of text are not applied; convert it to paths",
                                      clip_path.where());
        }
        outer = std::make_shared<ClipPath>(std::move(clip));
    });
    return outer;
}

// Only a shape counts, or a <use> of one.
void ClipPaths::add_child(const Element& child, const Style& parent, ClipSubject subject,
                          ClipPath& clip, const Clipping& within, bool is_used) {
    references_.enter(child, subject.depth);
    if (!is_shape(child.tag) && (child.tag != Tag::use || is_used)) {
        return;
    }
    const Style style = cascade_.style_of(child, parent, subject.basis);
    if (!style.is_displayed) {
        return;
    }
    subject.to_page =
        subject.to_page * about(style.transform_origin, style.transform.value_or(Affine{}));
    subject.basis = style.basis_within(subject.basis);
    const LengthAttributes attributes{child, subject.basis, warnings_, cascade_.declarations()};
    ClipPath::Part part{{}, style.clip_rule, within};
    if (child.tag == Tag::use) {
        subject.to_page = subject.to_page * Affine::translation({attributes.get("x", Axis::x),
                                                                 attributes.get("y", Axis::y)});
    } else {
        read_shape(attributes, part.path);
        references_.keep_region(part.path.nodes().size());
        subject.bounds = [&part] { return tight_bounds(part.path); };
    }
    if (style.clip_path != nullptr) {
        part.clip = read(*style.clip_path, subject, within);
    }
    if (const Element* const target =
            child.tag == Tag::use ? document_.find(document_.href(child)) : nullptr) {
        add_child(*target, style, subject, clip, part.clip, true);
    } else if (style.is_visible && !part.path.empty() && part.path.transform(subject.to_page)) {
        clip.parts.push_back(std::move(part));
    }
}

}  // namespace plotd::svg
