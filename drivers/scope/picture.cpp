#include "plotd/drivers/scope/picture.hpp"

#include <map>

#include "plotd/drivers/kit/route/join.hpp"
#include "plotd/drivers/kit/route/order.hpp"

namespace plotd::scope {
namespace {

constexpr double same_place_mm = 1e-6;

// With more strokes the jumps are short anyway, and the time is better spent on the next frame.
constexpr std::size_t most_strokes_improved = 300;

Picture joined(const Picture& picture, const Budget& budget) {
    std::map<double, Paths> by_intensity;
    for (std::size_t i = 0; i < picture.paths.size(); ++i) {
        budget.check();
        by_intensity[picture.intensities[i]].add(picture.paths[i]);
    }
    Picture result;
    for (const auto& [intensity, paths] : by_intensity) {
        const Paths trails = join_paths(paths, same_place_mm, budget);
        for (std::size_t i = 0; i < trails.size(); ++i) {
            budget.check();
            result.paths.add(trails[i]);
            result.intensities.push_back(intensity);
        }
    }
    return result;
}

Picture longest_of(const Picture& picture, std::size_t count, const Budget& budget) {
    // Strokes of one length, such as dots, are thinned evenly rather than cut off at some place.
    std::vector<std::tuple<float, std::uint32_t, std::uint32_t>> ranks;
    ranks.reserve(picture.paths.size());
    for (std::uint32_t i = 0; i < picture.paths.size(); ++i) {
        budget.check();
        ranks.emplace_back(-length_of(picture.paths[i]), i * 0x9e3779b9, i);
    }
    std::ranges::nth_element(ranks, ranks.begin() + static_cast<std::ptrdiff_t>(count));
    ranks.resize(count);
    std::ranges::sort(ranks, {}, [](const auto& rank) { return std::get<2>(rank); });
    Picture result{.is_simplified = true};
    for (const auto& [length, lot, i] : ranks) {
        result.paths.add(picture.paths[i]);
        result.intensities.push_back(picture.intensities[i]);
    }
    return result;
}

}  // namespace

Budget budget_for(const Picture& picture, const Budget& of_job) {
    constexpr std::size_t most_cheap_points = 20'000;
    return picture.paths.points().size() <= most_cheap_points ? Budget(of_job.limits()) : of_job;
}

Picture arrange(Picture picture, std::size_t most_strokes, bool keeps_order, const Budget& budget) {
    if (!keeps_order) {
        picture = joined(picture, budget);
    }
    if (picture.paths.size() > most_strokes) {
        picture = longest_of(picture, most_strokes, budget);
    }
    if (keeps_order || picture.paths.size() < 2) {
        return picture;
    }
    Picture ordered{.is_simplified = picture.is_simplified};
    const Ordering ordering{.start = picture.paths[0].front(),
                            .returns = true,
                            .improves = picture.paths.size() <= most_strokes_improved};
    for (const Visit visit : order_paths(picture.paths, ordering, budget)) {
        follow(picture.paths, visit, ordered.paths);
        ordered.intensities.push_back(picture.intensities[visit.path]);
    }
    return ordered;
}

}  // namespace plotd::scope
