#include <gmock/gmock.h>

#include <random>
#include <thread>

#include "plotd/drivers/scope/player.hpp"
#include "plotd/drivers/vst/frame.hpp"

namespace plotd::scope {
namespace {

constexpr Size volts_page{2, 2};

BeamSettings beam_with(const Options& options) {
    TableReader reader(option_table(), options);
    return BeamSettings::read(reader);
}

Picture picture_of(const std::vector<std::vector<PagePoint>>& strokes) {
    Picture picture;
    for (const std::vector<PagePoint>& stroke : strokes) {
        picture.paths.add(stroke);
        picture.intensities.push_back(1);
    }
    return picture;
}

Picture scribbles(unsigned seed, std::size_t strokes, std::size_t points) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> anywhere(0, 2);
    std::vector<std::vector<PagePoint>> all(strokes);
    for (std::vector<PagePoint>& stroke : all) {
        while (stroke.size() < points) {
            const bool repeats = !stroke.empty() && random() % 8 == 0;
            stroke.push_back(repeats ? stroke.back()
                                     : PagePoint{anywhere(random), anywhere(random)});
        }
    }
    return picture_of(all);
}

PagePoint spot_of(const Sweep& sweep, std::size_t sample) {
    return {1.0 + sweep.values[3 * sample], 1.0 - sweep.values[3 * sample + 1]};
}

double distance_to_ink(PagePoint p, const Paths& paths) {
    double least = 1e9;
    for (std::size_t i = 0; i < paths.size(); ++i) {
        for (std::size_t j = 1; j < paths[i].size(); ++j) {
            least = std::min(least, distance_to_segment(p, paths[i][j - 1], paths[i][j]));
        }
    }
    return least;
}

TEST(Beam, EveryLitStepLiesOnTheDrawingAndEveryCornerIsReached) {
    for (unsigned seed = 0; seed < 40; ++seed) {
        const Picture picture = scribbles(seed, 1 + seed % 5, 2 + seed % 4);
        const Sweep sweep = make_sweep(
            picture, beam_with({{"channels", "3"}, {"order", seed % 2 == 0 ? "keep" : "shortest"}}),
            volts_page, Budget());
        ASSERT_EQ(sweep.values.size(), 3 * 800);
        Paths lit;
        for (std::size_t i = 0; i < 800; ++i) {
            const std::size_t next = (i + 1) % 800;
            if (sweep.values[3 * i + 2] > 0 && sweep.values[3 * next + 2] > 0) {
                ASSERT_LT(distance_to_ink(spot_of(sweep, i), picture.paths), 1e-6) << seed;
                ASSERT_LT(distance_to_ink(between(spot_of(sweep, i), spot_of(sweep, next), 0.5),
                                          picture.paths),
                          0.005)
                    << seed;
                lit.add(std::array{spot_of(sweep, i), spot_of(sweep, next)});
            }
        }
        for (const PagePoint corner : picture.paths.points()) {
            EXPECT_LT(distance_to_ink(corner, lit), 0.005) << seed;
        }
    }
}

TEST(Beam, DwellsLongerAtASharperCorner) {
    const Sweep sweep =
        make_sweep(picture_of({{{0, 0}, {1, 0}, {1.5, 0.5}, {0.5, 1.5}, {1.4, 0.7}}}),
                   beam_with({{"channels", "3"}, {"rate", "192000"}}), volts_page, Budget());
    const auto samples_at = [&](PagePoint p) {
        int count = 0;
        for (std::size_t i = 0; i < sweep.values.size() / 3; ++i) {
            count += distance(spot_of(sweep, i), p) < 1e-6 ? 1 : 0;
        }
        return count;
    };
    EXPECT_NEAR(samples_at({1, 0}), 4, 1);
    EXPECT_NEAR(samples_at({1.5, 0.5}), 7, 1);
    EXPECT_NEAR(samples_at({0.5, 1.5}), 12, 1);
}

TEST(Beam, TooMuchDetailLowersTheRateToTheFloorAndThenSimplifies) {
    for (const char* channels : {"2", "3"}) {
        const BeamSettings beam = beam_with({{"channels", channels}});
        const Sweep slower = make_sweep(scribbles(1, 45, 3), beam, volts_page, Budget());
        EXPECT_THAT(slower.refresh, testing::AllOf(testing::Lt(60), testing::Gt(25)));
        EXPECT_FALSE(slower.is_simplified);
        for (const Picture& heavy :
             {scribbles(2, 20'000, 2), scribbles(3, 1, 20'000), scribbles(4, 300, 5)}) {
            const Sweep simpler = make_sweep(heavy, beam, volts_page, Budget());
            EXPECT_EQ(simpler.refresh, 25);
            EXPECT_TRUE(simpler.is_simplified);
        }
    }
}

TEST(Beam, ZCanBeLateAndInverted) {
    const Picture picture = scribbles(5, 3, 2);
    const Sweep plain = make_sweep(picture, beam_with({{"channels", "3"}}), volts_page, Budget());
    const Sweep other = make_sweep(
        picture, beam_with({{"channels", "3"}, {"z-delay", "2"}, {"z-polarity", "negative"}}),
        volts_page, Budget());
    for (std::size_t i = 0; i < 800; ++i) {
        ASSERT_EQ(other.values[3 * ((i + 2) % 800) + 2], 1 - plain.values[3 * i + 2]);
    }
}

TEST(Player, NeverTearsASweepHoweverFastTheyAreSwapped) {
    constexpr std::size_t length = 7;
    constexpr int sweeps = 20'000;
    const auto numbered = [](int number) {
        return std::make_shared<Sweep>(Sweep{std::vector(length, static_cast<float>(number))});
    };
    Player player(numbered(0));
    int dropped = 0;
    std::jthread offering([&] {
        for (int number = 1; number <= sweeps; ++number) {
            dropped += player.offer(numbered(number), 1) ? 1 : 0;
        }
    });
    int shown = 0;
    float last = 0;
    for (std::size_t position = 0; last != sweeps;) {
        std::array<float, 5> block{};
        player.render(block);
        for (const float value : block) {
            ASSERT_TRUE(value == last || (value > last && position % length == 0));
            shown += std::exchange(last, value) != value ? 1 : 0;
            ++position;
        }
    }
    offering.join();
    EXPECT_EQ(shown + dropped, sweeps);
}

TEST(Player, ARevisionWaitsForTheEndOfTheSweepAndKeepsItsTime) {
    const auto level = [](float value, std::size_t length) {
        return std::make_shared<Sweep>(Sweep{std::vector(length, value)});
    };
    Player player(level(0, 1));
    player.offer(level(1, 4), 3);
    player.offer(level(3, 4), 1);
    std::array<float, 3> start{};
    player.render(start);
    player.revise(1, level(9, 2));
    player.revise(1, level(2, 2));
    std::array<float, 12> rest{};
    player.render(rest);
    EXPECT_EQ(start, (std::array<float, 3>{0, 1, 1}));
    EXPECT_EQ(rest, (std::array<float, 12>{1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3}));
}

TEST(Player, NeverTearsASweepHoweverFastItIsRevised) {
    constexpr std::size_t length = 7;
    constexpr int revisions = 50'000;
    const auto numbered = [](int number) {
        return std::make_shared<Sweep>(Sweep{std::vector(length, static_cast<float>(number))});
    };
    Player player(numbered(0));
    const std::jthread revising([&] {
        for (int number = 1; number <= revisions; ++number) {
            player.revise(0, numbered(number));
        }
    });
    float last = 0;
    for (std::size_t position = 0; last != revisions;) {
        std::array<float, 5> block{};
        player.render(block);
        for (const float value : block) {
            ASSERT_TRUE(value == last || (value > last && position % length == 0));
            last = value;
            ++position;
        }
    }
}

TEST(Vst, AFrameIsWordsOfFlagBrightnessXAndY) {
    const std::string bytes =
        vst::encode_frame(picture_of({{{0, 0}, {2, 2}}}), {}, volts_page, Budget()).bytes;
    EXPECT_EQ(bytes, std::string("\0\0\0\0\x80\0\x0f\xff\xbf\xff\xf0\0\1\1\1\1", 16));
}

TEST(Vst, NoFrameHasMoreThanThreeThousandPoints) {
    for (const Picture& heavy :
         {scribbles(6, 5000, 2), scribbles(7, 1, 9000), scribbles(8, 1400, 4)}) {
        const vst::EncodedFrame frame = vst::encode_frame(heavy, {}, volts_page, Budget());
        EXPECT_LE(frame.bytes.size(), 4 * (3000 + 2));
        EXPECT_TRUE(frame.is_simplified);
    }
}

}  // namespace
}  // namespace plotd::scope
