// The SVG recorder: true size in millimetres, and an Inkscape layer for each pen.
#include <fmt/format.h>

#include "plotd/drivers/driver.hpp"
#include "plotd/drivers/svg/animation.hpp"
#include "plotd/drivers/svg/areas.hpp"
#include "plotd/drivers/svg/layered_file.hpp"
#include "plotd/drivers/svg/markup.hpp"

namespace plotd::svg_recorder {
namespace {

// A path for each stroke suits editors, but librsvg refuses a million elements, and libxml2 an
// attribute of ten million bytes. So late strokes share paths, and a very long one is split.
constexpr std::uint64_t most_single_paths = 200'000;
constexpr std::size_t shared_path_points = 1'000;
constexpr std::size_t longest_path_points = 250'000;

class Recorder final : public Output, public FillSink {
public:
    Recorder(Descriptor file, const JobContext& job) : file_(std::move(file)), areas_(job.page) {
        file_.text(0) = document_start(job);
    }

    void select_pen(const Pen& pen) override {
        end_group();
        pen_ = pen;
        enter_layer();
    }

    void draw(const Strokes& strokes) override {
        std::string& text = frame_text();
        for (std::size_t i = 0; i < strokes.size();) {
            if (strokes.actions[i] == Action::move) {
                start_stroke(text, strokes.points[i++]);
                continue;
            }
            if (path_points_ >= longest_path_points) {
                start_stroke(text, last_);
            }
            const auto rest = strokes.actions.subspan(i);
            const std::size_t draws =
                std::min<std::size_t>(std::ranges::find(rest, Action::move) - rest.begin(),
                                      longest_path_points - path_points_);
            append_points(text, std::exchange(next_prefix_, ' '), strokes.points.subspan(i, draws));
            i += draws;
            path_points_ += draws;
            last_ = strokes.points[i - 1];
        }
        file_.write_if_full();
    }

    void fill(const Fill& fill) override {
        end_path();
        if (!std::exchange(keeps_order_, true)) {
            end_group();
            enter_layer();
        }
        areas_.append(frame_text(), fill);
        file_.write_if_full();
    }

    std::vector<std::string> warnings() const override { return areas_.warnings(); }

    void frame(const Frame& frame) override {
        end_group();
        animation_.end_frame(frame);
    }

    bool shows_frames() const override { return true; }
    void flush() override { file_.flush(); }

    void finish() override {
        end_group();
        for (std::size_t layer = 0; layer < layer_pens_.size(); ++layer) {
            file_.text(layer) += "</g>\n";
        }
        animation_.finish(layer_ids_, [&](const std::string& timing) {
            file_.text(layer_pens_.size()) += timing;
            file_.write_if_full();
        });
        file_.text(layer_pens_.size()) += "</svg>\n";
        file_.finish();
    }

private:
    // Strokes may be sorted into a layer for each pen, but what lies on a fill must come after it.
    // So from the first fill on, each change of pen starts another layer at the top.
    void enter_layer() {
        const auto known = std::ranges::find(layer_pens_, pen_.number, &Pen::number);
        layer_ = static_cast<std::size_t>(known - layer_pens_.begin());
        if (keeps_order_ && layer_pens_.back().number == pen_.number) {
            layer_ = layer_pens_.size() - 1;
        } else if (keeps_order_) {
            layer_ = layer_pens_.size() - 1;
            layer_pens_.back() = pen_;
            file_.text(layer_) += "</g>\n";
            start_layer(fmt::format("layer{}-{}", pen_.number, layer_ids_.size()));
        } else if (known == layer_pens_.end()) {
            layer_pens_.push_back(pen_);
            start_layer(fmt::format("layer{}", pen_.number));
        }
        const std::string look = stroke_attributes(pen_);
        const bool is_as_layer = look == stroke_attributes(layer_pens_[layer_]);
        path_start_ = "<path" + (is_as_layer ? "" : look) + " d=\"";
    }

    void start_layer(std::string id) {
        file_.text(layer_) += layer_start(id, pen_);
        layer_ids_.push_back(std::move(id));
    }

    std::string& frame_text() {
        std::string& text = file_.text(layer_);
        if (animation_.is_past_first_frame() && !std::exchange(is_in_group_, true)) {
            text += animation_.start_group();
        }
        return text;
    }

    void start_stroke(std::string& text, PagePoint point) {
        if (paths_ < most_single_paths || path_points_ >= shared_path_points) {
            end_path();
        }
        if (path_points_ == 0) {
            text += path_start_;
            ++paths_;
        }
        append_point(text, 'M', point);
        ++path_points_;
        last_ = point;
        next_prefix_ = 'L';
    }

    void end_path() {
        if (path_points_ == 0) {
            return;
        }
        file_.text(layer_) += "\"/>\n";
        // libxml2 2.9 gives up on ten million bytes of long tags, unless a read ends between two.
        if (std::exchange(path_points_, 0) > 10 * shared_path_points) {
            file_.text(layer_).append(4096, ' ').append("\n");
        }
    }

    void end_group() {
        end_path();
        if (std::exchange(is_in_group_, false)) {
            file_.text(layer_) += "</g>\n";
        }
    }

    LayeredFile file_;
    AreaWriter areas_;
    Pen pen_;
    bool keeps_order_ = false;
    std::vector<std::string> layer_ids_;
    Animation animation_;
    bool is_in_group_ = false;
    std::vector<Pen> layer_pens_;  // in the order of first use
    std::size_t layer_ = 0;
    std::string path_start_;
    std::uint64_t paths_ = 0;
    std::size_t path_points_ = 0;  // 0 between paths
    char next_prefix_ = 'L';
    PagePoint last_;
};

class SvgDevice final : public FileDevice {
public:
    using FileDevice::FileDevice;

    InkSupport ink_support(Size /*page*/) const override { return InkSupport::of<Recorder>(); }

    std::unique_ptr<Output> open(const JobContext& job) const override {
        return std::make_unique<Recorder>(job.create_file(folder(), ".svg"), job);
    }
};

AnyDevice make_device(DeviceSetup& setup) {
    return std::make_shared<SvgDevice>(setup.folder());
}

}  // namespace

extern const Driver driver{"svg", no_options, make_device};

}  // namespace plotd::svg_recorder
