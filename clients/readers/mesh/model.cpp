#include "plotd/clients/readers/mesh/model.hpp"

#include <fmt/format.h>

#include <bit>
#include <numbers>

#include "plotd/clients/readers/kit/spin.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

constexpr double framing_margin = 1.1;
constexpr double narrowest_view = 1e-4;  // as a share of its longer side
constexpr double fov_from_inside = 70;
constexpr double degrees_a_radian = 180 / std::numbers::pi;

// Values that are left unset are chosen so that the whole model is in view.
struct ModelView {
    std::optional<Vector3> eye;
    std::optional<double> azimuth;  // these two, in degrees, place an eye that is not given
    std::optional<double> elevation;
    std::optional<Vector3> at;
    std::optional<Vector3> up;
    std::optional<double> fov;  // degrees, from the page's top to its bottom
    bool is_orthographic;
    DrawMesh look;
    double turns;  // of an animation
};

ModelView view_of(const ReadOptions& options) {
    TableReader values = options.values();
    return {.eye = values.parse("eye", parse_vector),
            .azimuth = values.find<double>("azimuth"),
            .elevation = values.find<double>("elevation"),
            .at = values.parse("at", parse_vector),
            .up = values.parse("up", parse_vector),
            .fov = values.find<double>("fov"),
            .is_orthographic = values.get<bool>("ortho"),
            .look = {.style = values.choice<MeshStyle>("style"),
                     .culls = values.get<bool>("cull"),
                     .crease = values.get<double>("crease"),
                     .light = values.parse("light", parse_vector).value_or(DrawMesh{}.light)},
            .turns = options.turns()};
}

// Sends the mesh in parts, each below the smallest message limit that a daemon can have.
void send_model(const Model& model, Canvas& canvas) {
    constexpr std::size_t part_numbers = 24'000;
    DefineMesh part;
    const auto send_if = [&](bool is_due) {
        if (is_due) {
            canvas.command(std::exchange(part, {.appends = true}));
        }
    };
    for (const Vector3 p : model.points) {
        part.positions.insert(part.positions.end(), {p.x, p.y, p.z});
        send_if(part.positions.size() >= part_numbers);
    }
    send_if(true);
    const std::uint32_t* corners = model.indices.data();
    for (const std::uint32_t size : model.face_sizes) {
        part.face_sizes.push_back(size);
        part.indices.insert(part.indices.end(), corners, corners + size);
        corners += size;
        send_if(part.indices.size() >= part_numbers);
    }
    send_if(true);
}

// The angles count about whichever way is up. The model's front is its +z side, or else its -y side
// if z is up.
Vector3 towards_eye(const ModelView& view) {
    if (!view.azimuth && !view.elevation) {
        return direction_of({5, 4, 7});
    }
    const Vector3 up = direction_of(view.up.value_or(Vector3{0, 1, 0}));
    const Vector3 right =
        direction_of(cross(up, std::abs(up.z) < 0.9 ? Vector3{0, 0, 1} : Vector3{0, -1, 0}));
    const Direction round = direction_at(view.azimuth.value_or(36));
    const Direction above = direction_at(view.elevation.value_or(25));
    return (cross(right, up) * round.cos + right * round.sin) * above.cos + up * above.sin;
}

class ModelDrawing final : public Drawing {
public:
    ModelDrawing(Model model, const ModelView& view) : model_(std::move(model)), view_(view) {
        facts.is_live = view.turns > 0;
        facts.warnings = model_.warnings;
        Vector3 low = model_.points.front();
        Vector3 high = low;
        for (const Vector3 p : model_.points) {
            low = lower_corner(low, p);
            high = upper_corner(high, p);
        }
        centre_ = (low + high) * 0.5;
        for (const Vector3 p : model_.points) {
            radius_ = std::max(radius_, norm(p - centre_));
        }
        radius_ = radius_ > 0 ? radius_ : 1;
        const Vector3 at = view.at.value_or(centre_);
        eye_ = view.eye.value_or(at + towards_eye(view) * (3.5 * radius_));
        const bool looks_down = eye_.x == at.x && eye_.z == at.z;
        up_ = view.up.value_or(looks_down ? Vector3{0, 0, -1} : Vector3{0, 1, 0});
        camera_ = Matrix::look_at(eye_, at, up_);
    }

    void draw(Canvas& canvas) override {
        send_model(model_, canvas);
        canvas.command(projection());
        canvas.transform(camera_);
        if (!facts.is_live) {
            return canvas.command(view_.look);
        }
        for (std::int64_t frame = 0; frame < std::llround(view_.turns * frames_a_turn); ++frame) {
            canvas.push();
            canvas.transform(spun(static_cast<double>(frame) / frames_a_turn));
            canvas.command(view_.look);
            canvas.pop();
            canvas.frame(Frame::shortest);
        }
    }

private:
    Matrix spun(double turns) const {
        return Matrix::translation(centre_) * Matrix::rotation(360 * turns, up_) *
               Matrix::translation(centre_ * -1);
    }

    // Half the width and height of a view that holds the whole model. Under perspective they are
    // slopes.
    Size half_view() const {
        Size half;
        const int poses = facts.is_live ? 24 : 1;
        for (int pose = 0; pose < poses; ++pose) {
            const Matrix to_eye = camera_ * spun(static_cast<double>(pose) / poses);
            for (const Vector3 point : model_.points) {
                const Point p = to_eye * Point{point.x, point.y, point.z};
                const double away = view_.is_orthographic ? 1 : std::max(-p.z, 1e-9 * radius_);
                half = {std::max(half.width, std::abs(p.x) / away),
                        std::max(half.height, std::abs(p.y) / away)};
            }
        }
        const double most = std::max(half.width, half.height);
        const double least = most > 0 ? most * narrowest_view : 1;
        return {framing_margin * std::max(half.width, least),
                framing_margin * std::max(half.height, least)};
    }

    // The daemon adapts it to the shape of the page, which a reprint may change.
    SetProjection projection() const {
        const double away = norm(eye_ - centre_);
        const double far = away + 2 * radius_;
        if (view_.is_orthographic) {
            // An angle of view gives only the height.
            const double height = away * std::tan(view_.fov.value_or(0) / 2 / degrees_a_radian);
            const auto [x, y] = view_.fov ? Size{height * narrowest_view, height} : half_view();
            return {.projection = Matrix::ortho(-x, x, -y, y, -far, far), .aspect = x / y};
        }
        const double near = std::max((away - radius_) / 20, radius_ / 1000);
        const auto angle = [](double slope) { return 2 * std::atan(slope) * degrees_a_radian; };
        if (!view_.fov) {
            if (const auto [x, y] = half_view(); angle(std::max(x, y)) < 120) {
                return {.projection = Perspective{angle(y), near, far}, .aspect = x / y};
            }
        }
        return {Perspective{view_.fov.value_or(fov_from_inside), near, far}};
    }

    Model model_;
    ModelView view_;
    Vector3 centre_;
    double radius_ = 0;
    Vector3 eye_;
    Vector3 up_;
    Matrix camera_;
};

}  // namespace

std::size_t Model::Hash::operator()(const Vector3& point) const {
    std::uint64_t hash = 0;
    for (const double coordinate : {point.x, point.y, point.z}) {
        hash = std::rotl(
            (hash ^ std::bit_cast<std::uint64_t>(coordinate + 0.0)) * 0x9e3779b97f4a7c15, 29);
    }
    return hash;
}

std::uint32_t Model::add_point(Vector3 point) {
    for (const double coordinate : {point.x, point.y, point.z}) {
        if (!(std::abs(coordinate) <= max_mesh_coordinate)) {
            throw Error(fmt::format("the coordinate {} is not a number within the limit of {}",
                                    coordinate, max_mesh_coordinate));
        }
    }
    const auto [entry, is_new] =
        known_.try_emplace(point, static_cast<std::uint32_t>(points.size()));
    if (is_new) {
        points.push_back(point);
    }
    return entry->second;
}

void Model::add_face(std::span<const std::uint32_t> corners) {
    if (corners.size() > max_face_corners) {
        throw Error(fmt::format("the face passes the limit of {} corners", max_face_corners));
    }
    face_sizes.push_back(static_cast<std::uint32_t>(corners.size()));
    indices.insert(indices.end(), corners.begin(), corners.end());
}

Vector3 read_vector(text::Words& words, std::string_view line) {
    if (line.substr(0, line.find('#')).find(',') != std::string_view::npos) {
        throw Error("a number has a comma, where a decimal point belongs");
    }
    std::array<double, 3> numbers{};
    for (double& number : numbers) {
        if (words.empty()) {
            throw Error("a point needs three numbers");
        }
        number = parse_number(words.take());
    }
    return {numbers[0], numbers[1], numbers[2]};
}

std::unique_ptr<Drawing> show_model(Model model, const ReadOptions& options,
                                    const std::string& name) {
    if (model.face_sizes.empty()) {
        throw Error(name + ": it has no faces");
    }
    return std::make_unique<ModelDrawing>(std::move(model), view_of(options));
}

}  // namespace plotd
