#include "plotd/drivers/svg/device.hpp"

#include "plotd/drivers/svg/animation.hpp"
#include "plotd/drivers/svg/layered_file.hpp"
#include "plotd/drivers/svg/markup.hpp"

namespace plotd::svg_recorder {
namespace {

// A path for each stroke suits editors, but librsvg refuses a million elements, and libxml2 an
// attribute of ten million bytes. So late strokes share paths, and a very long one is split.
constexpr std::uint64_t most_single_paths = 200'000;
constexpr std::size_t shared_path_points = 1'000;
constexpr std::size_t longest_path_points = 250'000;

class Recorder final : public Output {
public:
    Recorder(Descriptor file, const JobTicket& job) : file_(std::move(file)) {
        file_.text(0) = document_start(job);
    }

    void select_pen(const Pen& pen) override {
        end_group();
        const auto known = std::ranges::find(layer_pens_, pen.number, &Pen::number);
        layer_ = static_cast<std::size_t>(known - layer_pens_.begin());
        if (known == layer_pens_.end()) {
            layer_pens_.push_back(pen);
            file_.text(layer_) += layer_start(pen);
        }
        const std::string look = stroke_attributes(pen);
        const bool is_as_layer = look == stroke_attributes(layer_pens_[layer_]);
        path_start_ = "<path" + (is_as_layer ? "" : look) + " d=\"";
    }

    void draw(const Strokes& strokes) override {
        std::string& text = file_.text(layer_);
        if (animation_.is_past_first_frame() && !std::exchange(is_in_group_, true)) {
            text += animation_.start_group();
        }
        for (std::size_t i = 0; i < strokes.size(); ++i) {
            if (strokes.actions[i] == Action::move) {
                start_stroke(text, strokes.points[i]);
                continue;
            }
            if (path_points_ >= longest_path_points) {
                start_stroke(text, last_);
            }
            last_ = strokes.points[i];
            append_point(text, std::exchange(next_prefix_, ' '), last_);
            ++path_points_;
        }
        file_.write_if_full();
    }

    void frame(const Frame& frame) override {
        end_group();
        animation_.end_frame(frame);
    }

    bool shows_frames() const override { return true; }
    void flush() override { file_.flush(); }

    void finish() override {
        end_group();
        std::vector<std::string> ids;
        for (std::size_t layer = 0; layer < layer_pens_.size(); ++layer) {
            file_.text(layer) += "</g>\n";
            ids.push_back("layer" + std::to_string(layer_pens_[layer].number));
        }
        const std::size_t timings = animation_.finish(std::move(ids));
        for (std::size_t i = 0; i < timings; ++i) {
            file_.text(layer_pens_.size()) += animation_.timing(i);
            file_.write_if_full();
        }
        file_.text(layer_pens_.size()) += "</svg>\n";
        file_.finish();
    }

private:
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

class SvgDevice final : public Device {
public:
    explicit SvgDevice(std::filesystem::path folder) : folder_(std::move(folder)) {}

    std::unique_ptr<Output> open(const JobTicket& job) const override {
        return std::make_unique<Recorder>(job.create_file(folder_, ".svg"), job);
    }

private:
    std::filesystem::path folder_;
};

}  // namespace

std::unique_ptr<Device> make_device(DeviceSetup& setup) {
    return std::make_unique<SvgDevice>(setup.folder());
}

}  // namespace plotd::svg_recorder
