#include "symmetry/near/images.hpp"

namespace symssc {

// One step in so many that violates one more constraint is taken, to leave local minima.
static constexpr double kReluctance = 20;

static Point image_of(const Point& point, const Permutation& permutation) {
    Point image = point;
    for (auto [from, to] : permutation) image[variable(from)] = holds(point, to);
    return image;
}

std::vector<uint32_t> descend(Point& point, const std::vector<Permutation>& generators,
                              Pattern& pattern, const std::vector<uint32_t>& constraints,
                              uint64_t budget) {
    auto violated = [&](const Point& at) {
        std::vector<uint32_t> found;
        for (uint32_t c : constraints) {
            if (!pattern.holds(c, at)) found.push_back(c);
            pattern.work += pattern.literals(c).size();
        }
        return found;
    };
    Random random(0);
    Point here = point;
    std::vector<uint32_t> fewest = violated(point);
    double now = double(fewest.size());
    for (uint64_t end = pattern.work + budget;
         pattern.work < end && !fewest.empty() && !generators.empty();) {
        heed_signals();
        const Permutation& step = generators[random.below(generators.size())];
        Point there = image_of(here, step);
        std::vector<uint32_t> found = violated(there);
        pattern.work += 10 + step.size() + here.size() / 64;
        if (random.fraction() > std::pow(kReluctance, now - double(found.size()))) continue;
        here = std::move(there), now = double(found.size());
        if (found.size() < fewest.size()) fewest = std::move(found), point = here;
    }
    return fewest;
}

void sort_point(Point& point, const std::vector<Permutation>& generators, bool first,
                uint64_t budget) {
    auto differs = [&](Move move) { return holds(point, move.from) != holds(point, move.to); };
    for (uint64_t work = 0, idle = 0, g = 0; idle < generators.size() && work < budget; ++g) {
        heed_signals();
        const Permutation& step = generators[g % generators.size()];
        auto move = std::find_if(step.begin(), step.end(), differs);
        work += 4 + uint64_t(move - step.begin()), ++idle;
        if (move != step.end() && holds(point, move->to) == first)
            point = image_of(point, step), work += step.size() + point.size() / 64, idle = 0;
    }
}

}  // namespace symssc
