#include "symmetry/canonical/chain.hpp"

#include <deque>
#include <unordered_map>

#include "symmetry/canonical/maps.hpp"

namespace symssc::canonical {

namespace {

Map inverse(const Map& map) {
    Map back(map.size());
    for (uint32_t v = 0; v < map.size(); ++v) back[variable(map[v])] = 2 * v + (map[v] & 1);
    return back;
}

class Chain {
public:
    Chain(const std::vector<Lit>& base, uint64_t& work)
        : base_(base), levels_(base.size()), work_(work) {}

    // Takes a member of the stabiliser of the first so many literals.
    void sift(size_t from, Map map) {
        size_t k = from;
        for (; k < base_.size(); ++k) {
            if (Lit to = image(map, base_[k]); to != base_[k]) {
                auto found = levels_[k].back.find(to);
                if (found == levels_[k].back.end()) break;
                map = after(found->second, std::move(map)), work_ += map.size();
            }
        }
        work_ += k - from + map.size();
        if (k == base_.size()) return;
        generators.push_back(std::move(map));
        for (; from <= k; ++from) {
            Level& level = levels_[from];
            level.generators.push_back(&generators.back());
            if (from == k || !level.back.empty())
                pending_.push_back({from, base_[from], &generators.back()});
            for (const auto& entry : level.back)
                pending_.push_back({from, entry.first, &generators.back()});
        }
    }

    // Each step extends an orbit, or sifts one of Schreier's generators.
    bool close(uint64_t budget) {
        while (!pending_.empty() && work_ < budget) {
            auto [k, from, generator] = pending_.back();
            pending_.pop_back();
            Level& level = levels_[k];
            Map map =
                from == base_[k] ? *generator : after(*generator, inverse(level.back.at(from)));
            work_ += 2 * map.size();
            Lit to = image(map, base_[k]);
            if (to != base_[k] && level.back.emplace(to, inverse(map)).second)
                for (const Map* each : level.generators) pending_.push_back({k, to, each});
            else sift(k + 1, to == base_[k] ? map : after(level.back.at(to), map));
        }
        return pending_.empty();
    }

    std::deque<Map> generators;

private:
    struct Level {
        std::vector<const Map*> generators;
        std::unordered_map<Lit, Map> back;  // takes each other literal of the orbit to the base's
    };
    struct Step {
        size_t level;
        Lit from;
        const Map* generator;
    };

    const std::vector<Lit>& base_;
    std::vector<Level> levels_;
    std::vector<Step> pending_;
    uint64_t& work_;
};

}  // namespace

std::optional<std::vector<Permutation>> strong_generators(const Group& group,
                                                          const std::vector<Lit>& base,
                                                          uint64_t budget, uint64_t& work) {
    Chain chain(base, work);
    for (const Permutation& generator : group.generators) {
        chain.sift(0, spread(generator, group.variables + 1));
        if (!chain.close(budget)) return std::nullopt;
    }
    std::vector<Permutation> found;
    for (const Map& map : chain.generators) found.push_back(moves_of(map));
    return found;
}

}  // namespace symssc::canonical
