#include "symmetry/near/pattern.hpp"

#include <map>

namespace symssc {

// The graph is quadratic in this length.
static constexpr uint32_t kLongestShort = 10;
// A chain's helper occurs 5 to 10 times, by its encoding. Gates alone are not so deep.
static constexpr uint32_t kMostOfALink = 10, kShortestChain = 4;

Pattern::Pattern(SharedCnf formula)
    : cnf(formula),
      literal_count(2 * formula->variables + 2),
      shifts_(formula->clauses.size() + formula->linear.size()),
      types_(literal_count),
      touched_(shifts_.size()),
      near_(literal_count) {
    uint32_t clauses = cnf->clauses.size();
    by_key_.reserve(shifts_.size());
    for (uint32_t c = 0; c < shifts_.size(); ++c) {
        heed_signals();
        uint64_t kind =
            mix(literals(c).size() + (c < clauses ? 0 : cnf->linear.bounds[c - clauses].hash()));
        uint64_t key = kind;
        for (Lit literal : literals(c))
            key += hash(uint32_t(owner_.size()), literal), owner_.push_back(c);
        kinds_.push_back(kind), keys_.push_back(key);
        if (by_key_.emplace(key, c).second && literals(c).size() > kLongestShort)
            longs_.push_back(c);
    }
    terms_ = Lists::gather(literal_count, [&](auto add) {
        for (uint32_t c = 0; c < size(); ++c)
            if (uint32_t term = first_term(c); first_copy(c) == c)
                for (Lit literal : literals(c)) add(literal, term++);
    });
    edges_.resize(vertices());
    work = 4 * owner_.size() + 30 * uint64_t(size()) + 4 * uint64_t(literal_count);
}

Span Pattern::literals(uint32_t c) const {
    return c < cnf->clauses.size() ? cnf->clauses[c]
                                   : cnf->linear.literals[c - cnf->clauses.size()];
}

uint32_t Pattern::first_term(uint32_t c) const {
    if (c < cnf->clauses.size()) return cnf->clauses.starts[c];
    return cnf->clauses.starts.back() + cnf->linear.first_term(c - cnf->clauses.size());
}

uint64_t Pattern::weight(uint32_t term) const {
    uint32_t clausal = cnf->clauses.starts.back();
    return term < clausal ? 0 : cnf->linear.weights[term - clausal].hash();
}

bool Pattern::holds(uint32_t c, const Point& point) const {
    auto is_true = [&](Lit literal) { return symssc::holds(point, literal); };
    if (c < cnf->clauses.size())
        return std::any_of(literals(c).begin(), literals(c).end(), is_true);
    const Inequalities& linear = cnf->linear;
    c -= cnf->clauses.size();
    Weight sum;
    for (uint32_t term = linear.first_term(c); term < linear.end_term(c); ++term)
        if (is_true(linear.literal(term))) sum += linear.weights[term];
    return !(sum < linear.bounds[c]);
}

std::vector<uint32_t> Pattern::common(const Pattern& other) const {
    std::vector<uint32_t> found;
    for (uint32_t c = 0; c < size(); ++c)
        if (other.by_key_.count(keys_[c])) found.push_back(c);
    return found;
}

std::vector<std::vector<uint32_t>> Pattern::rare_kinds(size_t most_literals) const {
    std::map<uint64_t, std::vector<uint32_t>> by_kind;
    for (uint32_t c = 0; c < size(); ++c) by_kind[kinds_[c]].push_back(c);
    std::vector<std::vector<uint32_t>> kinds;
    Marks held(cnf->variables + 1);
    for (auto& [_, members] : by_kind) {
        if (members.size() * literals(members[0]).size() > most_literals) continue;
        uint32_t count = 0;
        held.clear();
        for (uint32_t c : members)
            for (Lit literal : literals(c)) count += held.add(variable(literal));
        if (2 * count < cnf->variables) kinds.push_back(std::move(members));
    }
    std::stable_sort(kinds.begin(), kinds.end(), [&](const auto& a, const auto& b) {
        return a.size() * literals(a[0]).size() < b.size() * literals(b[0]).size();
    });
    return kinds;
}

std::vector<uint32_t> Pattern::chains() const {
    std::vector<bool> is_link(cnf->variables + 1);
    for (uint32_t v = 1; v <= cnf->variables; ++v) is_link[v] = occurrences(v) <= kMostOfALink;
    std::vector<uint32_t> found, depth(is_link.size());
    Marks seen(size());
    for (uint32_t start = 1; start <= cnf->variables; ++start) {
        if (!is_link[start] || depth[start]) continue;
        size_t before = found.size(), comparing = 0;
        std::vector<uint32_t> links{start};
        depth[start] = 1;
        for (size_t i = 0; i < links.size(); ++i)
            for (Lit sign : {0, 1})
                for (uint32_t term : terms_[2 * links[i] + sign]) {
                    if (!seen.add(owner_[term])) continue;
                    found.push_back(owner_[term]);
                    uint32_t outer = 0;
                    for (Lit literal : literals(owner_[term]))
                        if (uint32_t v = variable(literal); !is_link[v]) ++outer;
                        else if (!depth[v]) depth[v] = depth[links[i]] + 1, links.push_back(v);
                    comparing += outer > 1;
                }
        if (depth[links.back()] < kShortestChain || 5 * comparing < found.size() - before)
            found.resize(before);
    }
    std::sort(found.begin(), found.end());
    return found;
}

Pattern::Action Pattern::action(const Permutation& permutation) {
    Action action;
    touched_.clear();
    for (auto [from, to] : permutation)
        for (Lit sign : {0, 1})
            for (uint32_t term : terms_[from ^ sign]) {
                uint32_t c = owner_[term];
                if (touched_.add(c)) shifts_[c] = 0, action.images.emplace_back(c, kMissing);
                shifts_[c] += hash(term, to ^ sign) - hash(term, from ^ sign);
                work += 8;
            }
    double all = 0, lost = 0;
    for (auto& [c, image] : action.images) {
        if (auto found = by_key_.find(keys_[c] + shifts_[c]); found != by_key_.end())
            image = found->second;
        all += literals(c).size(), lost += image == kMissing ? literals(c).size() : 0;
    }
    if (all > 0) action.loss = lost / all;
    return action;
}

const std::vector<Pattern::Edge>& Pattern::edges(uint32_t vertex) {
    std::vector<Edge>& edges = edges_[vertex];
    if (!edges.empty() || (vertex >= literal_count && vertex & 1)) return edges;
    auto type = [&](uint32_t term) { return mix(kinds_[owner_[term]] + weight(term)); };
    if (vertex >= literal_count) {
        uint32_t c = longs_[(vertex - literal_count) / 2], term = first_term(c);
        for (Lit literal : literals(c)) edges.push_back({literal, uint32_t(type(term++))});
    } else {
        near_.clear();
        for (uint32_t term : terms_[vertex]) {
            uint32_t c = owner_[term], other = first_term(c);
            if (literals(c).size() > kLongestShort) {
                auto place = std::lower_bound(longs_.begin(), longs_.end(), c) - longs_.begin();
                edges.push_back({literal_count + 2 * uint32_t(place), uint32_t(type(term))});
                continue;
            }
            for (Lit literal : literals(c)) {
                if (literal != vertex && near_.add(literal))
                    types_[literal] = 0, edges.push_back({literal, 0});
                types_[literal] += uint32_t(type(term) + type(other++));
            }
            work += 3 * literals(c).size();
        }
        for (Edge& edge : edges)
            if (edge.to < literal_count) edge.type = types_[edge.to];
    }
    std::sort(edges.begin(), edges.end());
    work += 20 + 6 * edges.size();
    return edges;
}

}  // namespace symssc
