#include <random>
#include <set>

#include "expect_error.hpp"
#include "plotd/drivers/kit/fill/hatch.hpp"
#include "plotd/drivers/kit/route/join.hpp"
#include "plotd/drivers/kit/route/order.hpp"
#include "plotd/drivers/kit/route/overlaps.hpp"
#include "plotd/drivers/kit/route/simplify.hpp"
#include "plotd/drivers/kit/route/tour.hpp"
#include "plotd/drivers/kit/spatial/point_tree.hpp"
#include "plotd/drivers/raster/painter.hpp"
#include "plotd/drivers/table.hpp"
#include "test_folder.hpp"

namespace plotd {
namespace {

class CallingOff : public testing::Test {
protected:
    static Paths scattered(int lines) {
        std::mt19937 random(1);
        std::uniform_real_distribution<double> place(0, 40);
        Paths paths;
        for (int i = 0; i < lines; ++i) {
            paths.move({place(random), place(random)});
            paths.draw({place(random), place(random)});
        }
        return paths;
    }

    // `uri` has no target. The output writes to the file "out".
    std::unique_ptr<Output> open(const std::string& uri, int lines) {
        DeviceUri parsed = DeviceUri::parse(uri);
        parsed.target = folder.path();
        device = make_device(parsed).as_file();
        std::unique_ptr<Output> output =
            device->open({.page = {100, 100},
                          .create_file = [this](auto&&...) { return folder.create("out"); },
                          .budget = budget});
        output->select_pen({});
        scattered(lines).for_each_batch(budget, [&](const Strokes& batch) { output->draw(batch); });
        return output;
    }

    std::atomic<bool> flag = false;
    const Budget budget{{}, flag};
    TestFolder folder;
    std::shared_ptr<const FileDevice> device;
};

TEST_F(CallingOff, StopsEachStepOfTheOptimiser) {
    const Paths paths = scattered(100);
    const Neighbours neighbours(paths.points(), budget);
    flag = true;
    EXPECT_THROW(without_overlaps(paths, 0.1, budget), Interrupted);
    EXPECT_THROW(join_paths(paths, 0.1, budget), Interrupted);
    EXPECT_THROW(simplify_paths(paths, 0.1, budget), Interrupted);
    EXPECT_THROW(PointTree(paths.points(), budget), Interrupted);
    EXPECT_THROW(Neighbours(paths.points(), budget), Interrupted);
    EXPECT_THROW(tour_by_pairing(neighbours, neighbours.size(), budget), Interrupted);
    EXPECT_THROW(improve_tour(paths.points(), true, {}, budget), Interrupted);
    EXPECT_THROW(in_order(paths, {}, budget), Interrupted);
}

TEST_F(CallingOff, StopsALargeSortAtTheNextComparison) {
    std::vector<int> items(1'000'000);
    int comparisons = 0;
    const auto less = [&](int a, int b) {
        flag = ++comparisons >= 1000;
        return a < b;
    };
    EXPECT_THROW(checked_sort(items, budget, less), Interrupted);
    EXPECT_EQ(comparisons, 1000);
}

TEST_F(CallingOff, StopsFillingOrMovingALargeArray) {
    std::vector<char> large = filled_vector<char>(bulk_step_bytes + 1, budget);
    flag = true;
    EXPECT_THROW(filled_vector<char>(large.size(), budget), Interrupted);
    EXPECT_THROW(make_room(large, large.capacity(), budget), Interrupted);
}

TEST_F(CallingOff, StopsInTheMiddleOfALongPath) {
    Paths paths;
    paths.add(std::vector<PagePoint>(100'000));
    std::size_t received = 0;
    const auto receive = [&](const Strokes& batch) {
        received += batch.size();
        flag = true;
    };
    EXPECT_THROW(paths.for_each_batch(budget, receive), Interrupted);
    EXPECT_LT(received, 10'000);
}

TEST_F(CallingOff, StopsAScanAtTheNextRow) {
    for (const int corners : {3, 20}) {  // without an edge table, and with
        Polygon polygon;
        polygon.rings.add(scattered(10).points().first(corners));
        flag = false;
        ScanConverter scan(budget);
        scan.load(polygon, {0, 40}, std::identity());
        std::set<int> rows;
        const auto visit = [&](int row, auto&&...) {
            rows.insert(row);
            flag = true;
        };
        EXPECT_THROW(scan.spans(visit), Interrupted);
        EXPECT_EQ(rows.size(), 1);
    }
}

TEST_F(CallingOff, StopsHatchingAndRegions) {
    Polygon polygon;
    polygon.rings.add(scattered(20).points());
    const Region region(polygon, budget);
    Intervals parts;
    flag = true;
    EXPECT_THROW(hatch(polygon, std::array{HatchLines{}}, budget), Interrupted);
    EXPECT_THROW(Region(polygon, budget), Interrupted);
    EXPECT_THROW(region.parts_inside({0, 0}, {40, 40}, Region::Outline::inside, budget, parts),
                 Interrupted);
}

TEST_F(CallingOff, StopsEachKindOfPainting) {
    Polygon polygon;
    polygon.rings.add(scattered(20).points());
    const std::vector<Varyings> varyings(40, Varyings{{0, 1}});
    const std::array actions{Action::move, Action::draw};
    raster::Painter painter(40, 40, {}, 0, budget);
    flag = true;
    EXPECT_THROW(painter.draw({polygon.rings.points().first(2), actions}), Interrupted);
    EXPECT_THROW(painter.fill({polygon, varyings}), Interrupted);
    EXPECT_THROW(painter.fill({polygon, varyings, {.tests_depth = true}}), Interrupted);
    EXPECT_THROW(painter.seed({{5, 5}}), Interrupted);
}

TEST_F(CallingOff, StillCompletesCheapFiles) {
    for (const char* const uri : {"svg:", "hpgl:", "gcode:", "raster:", "scope:"}) {
        const auto size_of_file = [&](bool calls_off) {
            flag = false;
            const std::unique_ptr<Output> output = open(uri, 10);
            flag = calls_off;
            output->finish();
            return folder.read("out").size();
        };
        EXPECT_EQ(size_of_file(true), size_of_file(false)) << uri;
    }
}

TEST_F(CallingOff, LeavesAHugePngUnwritten) {
    const std::unique_ptr<Output> output = open("raster:?dpi=700", 0);
    flag = true;
    EXPECT_THROW(output->finish(), Interrupted);
    EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

TEST_F(CallingOff, StopsAHugePngThatIsBeingWritten) {
    const raster::Image image({{0, 3000}, {0, 3000}}, 0, budget);
    flag = true;
    EXPECT_THROW(raster::write_png(image, 300, false, folder.create("out"), budget), Interrupted);
}

TEST_F(CallingOff, StopsPlanningALargeSweep) {
    const std::unique_ptr<Output> output = open("scope:", 20'000);
    flag = true;
    EXPECT_THROW(output->finish(), Interrupted);
}

TEST_F(CallingOff, CutsALongRecordingShortAndSaysSo) {
    const std::unique_ptr<Output> output = open("scope:?duration=600", 10);
    flag = true;
    EXPECT_THROW(output->finish(), Interrupted);
    EXPECT_LT(folder.read("out").size(), 100'000);
}

}  // namespace
}  // namespace plotd
