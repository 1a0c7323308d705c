// The picture that a program saves with an entity of its own, for programs that do not know it.
#include "plotd/clients/readers/dxf/entities.hpp"
#include "plotd/clients/readers/dxf/lettering.hpp"
#include "plotd/clients/readers/dxf/wireframe.hpp"
#include "plotd/clients/readers/kit/bytes.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::dxf {
namespace {

enum class ProxyCommand : std::int32_t {
    circle = 2,
    arc = 4,
    polyline = 6,
    polygon = 7,
    mesh = 8,
    shell = 9,
    text = 10,
    styled_text = 11,
    colour = 14,
    fill = 20,
    true_colour = 22,
    push_matrix = 29,
    push_second_matrix = 30,
    pop_matrix = 31,
    polyline_with_normal = 32,
    wide_text = 36,
    wide_styled_text = 38,
    ellipse = 44,
};

// The extents, and the layer, line type, line weight, material and the like.
bool changes_no_shape(std::int32_t command) {
    return command == 1 || (command >= 15 && command <= 26) || command == 34 || command == 35 ||
           command == 51;
}

std::vector<Vector3> take_points(Bytes& bytes, std::uint64_t count) {
    std::vector<Vector3> points;
    while (points.size() < count) {
        points.push_back(bytes.vector());
    }
    return points;
}

class ProxyPlayer {
public:
    ProxyPlayer(Gatherer& gatherer, const Setting& setting)
        : gatherer_(gatherer), entity_(setting), now_(setting) {}

    // False if it has no shapes, or some that cannot be drawn.
    bool play(Bytes bytes) {
        bool is_whole = true;
        for (bytes.take(8); !bytes.rest.empty();) {
            const std::uint64_t size = bytes.whole(4);
            const std::int32_t command = bytes.integer();
            const Bytes data{bytes.take(size - 8)};
            is_whole =
                (obey(static_cast<ProxyCommand>(command), data) || changes_no_shape(command)) &&
                is_whole;
        }
        return is_whole && has_shapes_;
    }

private:
    bool obey(ProxyCommand command, Bytes data) {
        using enum ProxyCommand;
        if (command == colour || command == true_colour) {
            const std::int32_t value = data.integer();
            now_.colour =
                (command == colour ? entity_.coloured(value) : entity_.coloured_raw(value)).colour;
        } else if (command == fill) {
            fills_ = data.integer() == 1;
        } else if (command == push_matrix || command == push_second_matrix) {
            Matrix matrix;
            for (std::size_t i = 0; i < 12; ++i) {
                matrix.rows.at(i / 4).at(i % 4) = data.real();
            }
            outer_.push_back(std::exchange(now_.to_page, now_.to_page * matrix));
        } else if (command == pop_matrix && !outer_.empty()) {
            now_.to_page = outer_.back();
            outer_.pop_back();
        } else {
            const bool is_drawn = draw(command, data);
            has_shapes_ = has_shapes_ || is_drawn;
            return is_drawn;
        }
        return true;
    }

    bool draw(ProxyCommand command, Bytes data) {
        using enum ProxyCommand;
        if (command == circle || command == arc) {
            gatherer_.add_line(circular_arc(data, command == circle), now_);
        } else if (command == ellipse) {
            gatherer_.add_line(elliptical_arc(data), now_);
        } else if (command == polyline || command == polyline_with_normal || command == polygon) {
            Path path = through(take_points(data, data.whole(4)), now_.to_page, command == polygon);
            if (command == polygon && fills_) {
                gatherer_.add(Mark::Kind::fill, std::move(path), now_);
            } else {
                gatherer_.add_line(std::move(path), now_);
            }
        } else if (command == mesh) {
            const std::uint64_t rows = data.whole(4);
            const std::uint64_t columns = data.whole(4);
            Wireframe(gatherer_).add_grid(take_points(data, rows * columns),
                                          static_cast<std::size_t>(columns), false, false, now_);
        } else if (command == shell) {
            draw_shell(data);
        } else if (command == text || command == wide_text || command == styled_text ||
                   command == wide_styled_text) {
            draw_text(data, command == wide_text || command == wide_styled_text,
                      command == styled_text || command == wide_styled_text);
        } else {
            return false;
        }
        return true;
    }

    Path circular_arc(Bytes data, bool is_whole) const {
        const Vector3 centre = data.vector();
        const double radius = data.real();
        const Vector3 normal = data.vector();
        const Matrix plane = is_whole ? Matrix::translation(centre) * plane_of(normal)
                                      : plane_along(centre, data.vector(), normal);
        return transformed(circle_at({}, radius, 0, is_whole ? 360 : degrees_of(data.real())),
                           from_above(now_.to_page * plane));
    }

    Path elliptical_arc(Bytes data) const {
        const Vector3 centre = data.vector();
        const Matrix plane = Matrix::translation(centre) * plane_of(data.vector());
        const Position radii{data.real(), data.real()};
        const double first = degrees_of(data.real());
        const double last = degrees_of(data.real());
        const Affine shape =
            Affine::rotation(degrees_of(data.real())) * Affine::scaling(radii.x, radii.y);
        return arc_path(from_above(now_.to_page * plane) * shape, first,
                        sweep_between(first, last));
    }

    // A face with a negative count is a hole in the face before.
    void draw_shell(Bytes data) {
        const std::vector<Vector3> points = take_points(data, data.whole(4));
        Wireframe wires(gatherer_);
        for (Bytes faces{data.take(4 * data.whole(4))}; !faces.rest.empty();) {
            std::vector<double> corners;
            for (auto count = std::abs(std::int64_t{faces.integer()}); count > 0; --count) {
                corners.push_back(faces.integer());
            }
            wires.add_face(points, corners, now_);
        }
    }

    // The letters end with a zero, and are padded to four bytes.
    void draw_text(Bytes data, bool is_wide, bool has_letters_first) {
        const Vector3 at = data.vector();
        const Vector3 normal = data.vector();
        const Vector3 along = data.vector();
        std::string letters;
        const auto take_letters = [&] {
            for (std::uint64_t code = 0; (code = data.whole(is_wide ? 2 : 1)) != 0;) {
                letters += is_wide ? utf8_of(static_cast<char32_t>(code))
                                   : std::string(1, static_cast<char>(code));
            }
            data.take(data.rest.size() % 4);
        };
        if (has_letters_first) {
            take_letters();
            data.take(8);
        }
        const TextLook look{data.real(), data.real(), degrees_of(data.real())};
        if (!has_letters_first) {
            take_letters();
        }
        Word word = set_word(gatherer_, gatherer_.document.decoded(letters), look, now_);
        word.path.transform(from_above(now_.to_page * plane_along(at, along, normal)));
        gatherer_.add(Mark::Kind::strokes, std::move(word.path), now_);
    }

    Gatherer& gatherer_;
    const Setting& entity_;
    Setting now_;
    std::vector<Matrix> outer_;
    bool fills_ = false;
    bool has_shapes_ = false;
};

// Its size is in group 92 or 160, which comes right before it.
Record picture_of(const Entity& entity) {
    const Record data = entity.from(310);
    const Record before = entity.before(310);
    if (data.tags.empty() || (before.tags.back().code != 92 && before.tags.back().code != 160)) {
        return {};
    }
    return {{data.tags.begin(),
             std::ranges::find_if(data.tags, [](const Tag& tag) { return tag.code != 310; })}};
}

}  // namespace

void add_proxy(Gatherer& gatherer, const Entity& entity, const Setting& setting) {
    const std::string picture = gatherer.document.binary_data(picture_of(entity));
    gatherer.budget.keep(std::uint64_t{8} * picture.size());
    try {
        if (!picture.empty() && ProxyPlayer(gatherer, setting).play({picture})) {
            return;
        }
    } catch (const CutShort&) {
        // The rest of the file can still be drawn.
    }
    gatherer.lose(fmt::format("{} entities are left out{}", printable(entity.type().substr(0, 32)),
                              picture.empty() ? "" : ", wholly or in part"),
                  setting);
}

}  // namespace plotd::dxf
