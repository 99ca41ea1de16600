#include "cadical/long_clauses.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace symssc {

namespace {

// Shorter clauses propagate too much to do without, and fewer literals cost little to watch.
constexpr uint32_t kShortest = 12;
constexpr size_t kFewestLiterals = 100'000;

}  // namespace

LongClauses::LongClauses(SharedCnf cnf, const std::vector<Lit>& order)
    : occurs(cnf->variables + 1), cnf_(std::move(cnf)) {
    const Lists& clauses = cnf_->clauses;
    uint32_t variables = cnf_->variables;
    size_t size = 0;
    for (uint32_t c = 0; c < clauses.size(); ++c)
        size += clauses[c].size() < kShortest ? 0 : clauses[c].size();
    if (size < kFewestLiterals || 2 * size < clauses.items.size()) return;
    // Clauses share most where their literals are in the order of the rows.
    std::vector<uint32_t> rank(variables + 1), ranked(order.size() + rank.size());
    std::iota(rank.begin(), rank.end(), uint32_t(order.size()));
    for (uint32_t k = 0; k < order.size(); ++k) rank[variable(order[k])] = k;
    for (uint32_t v = 0; v <= variables; ++v) ranked[rank[v]] = v;
    Lists longs;
    longs.items.reserve(size);
    for (uint32_t c = 0; c < clauses.size(); ++c) {
        if (clauses[c].size() < kShortest) continue;
        for (Lit l : clauses[c])
            longs.items.push_back(2 * rank[variable(l)] + (l & 1)), occurs[variable(l)] = true;
        std::sort(longs.items.begin() + longs.starts.back(), longs.items.end());
        longs.close();
    }
    std::vector<Span> sorted;
    for (uint32_t c = 0; c < longs.size(); ++c) sorted.push_back(longs[c]);
    std::sort(sorted.begin(), sorted.end(), [](Span a, Span b) {
        return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
    });
    std::vector<bool> is_above(2 * ranked.size());
    add_siblings(sorted.data(), sorted.data() + sorted.size(), 0, is_above);
    for (Node& node : nodes_)
        node.literal = (2 * ranked[variable(node.literal)] + (node.literal & 1)) & INT32_MAX;
    work += 12 * size;
}

uint32_t LongClauses::add_siblings(const Span* begin, const Span* end, size_t shared,
                                   std::vector<bool>& is_above) {
    while (shared < begin->size() && (*begin)[shared] == end[-1][shared] &&
           is_above[(*begin)[shared]])
        ++shared;
    auto first = [&](Span c) {
        return std::find_if(c.begin() + shared, c.end(), [&](Lit l) { return !is_above[l]; });
    };
    std::vector<const Span*> starts;
    for (const Span* c = begin; c != end; ++c) {
        if (first(*c) == c->end()) return 0;  // it subsumes the others
        if (c == begin || *first(*c) != *first(c[-1])) starts.push_back(c);
    }
    uint32_t eldest = uint32_t(nodes_.size());
    nodes_.resize(eldest + starts.size());
    nodes_.back().is_last = true, starts.push_back(end);
    std::vector<Lit> common;
    for (uint32_t k = 0; k + 1 < starts.size(); ++k, common.clear()) {
        const Span *from = starts[k], *to = starts[k + 1];
        uint32_t node = eldest + k;
        for (Lit literal : Span(first(*from), from->end())) {
            auto holds = [&](Span c) { return std::binary_search(c.begin(), c.end(), literal); };
            if (is_above[literal] || !std::all_of(from + 1, to, holds)) continue;
            if (!common.empty()) {
                nodes_[node].below = uint32_t(nodes_.size());
                node = uint32_t(nodes_.size()), nodes_.emplace_back().is_last = true;
            }
            nodes_[node].literal = literal & INT32_MAX;
            is_above[literal] = true, common.push_back(literal);
        }
        uint32_t below = add_siblings(from, to, shared, is_above);
        nodes_[node].below = below;
        for (Lit literal : common) is_above[literal] = false;
    }
    return eldest;
}

Cnf LongClauses::rest_of(const Cnf& cnf) const {
    const Lists &own = cnf_->clauses, &all = cnf.clauses;
    auto begins = [](const auto& whole, const auto& part) {
        return whole.size() >= part.size() && std::equal(part.begin(), part.end(), whole.begin());
    };
    if (!nodes_.empty() && !(begins(all.items, own.items) && begins(all.starts, own.starts)))
        throw std::invalid_argument("another formula's long clauses");
    Cnf rest(cnf.variables);
    for (uint32_t c = 0; c < all.size(); ++c)
        if (nodes_.empty() || c >= own.size() || all[c].size() < kShortest)
            rest.clauses.append(all[c]);
    return rest;
}

bool LongClauses::find(const std::vector<int8_t>& values, std::vector<Lit>& clause,
                       uint64_t& visits) const {
    if (nodes_.empty()) return false;
    std::vector<uint32_t> path;
    size_t open = SIZE_MAX;  // where on the path the open literal is
    for (uint32_t at = 0;; ++visits) {
        int value = values[nodes_[at].literal];
        if (value < 0 || (!value && open >= path.size())) {
            if (!value) open = path.size();
            path.push_back(at);
            if (!(at = nodes_[at].below)) break;
            continue;
        }
        for (; nodes_[at].is_last; path.pop_back()) {
            if (path.empty()) return false;
            at = path.back();
        }
        if (open >= path.size()) open = SIZE_MAX;
        ++at;
    }
    for (uint32_t node : path) clause.push_back(nodes_[node].literal);
    return true;
}

}  // namespace symssc
