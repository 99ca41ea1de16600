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
    std::vector<uint32_t> path;
    Span last(nullptr, nullptr);
    for (Span clause : sorted) {
        size_t shared =
            size_t(std::mismatch(last.begin(), last.end(), clause.begin(), clause.end()).first -
                   last.begin());
        if (shared && shared == last.size()) continue;  // it is subsumed
        for (; path.size() > shared; path.pop_back())
            nodes_[path.back()].next = uint32_t(nodes_.size());
        for (last = clause; shared < clause.size(); ++shared) {
            path.push_back(uint32_t(nodes_.size()));
            nodes_.push_back({2 * ranked[variable(clause[shared])] + (clause[shared] & 1), 0});
        }
    }
    for (uint32_t node : path) nodes_[node].next = uint32_t(nodes_.size());
    work += 12 * size;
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
    uint32_t until = 0;  // the nodes before it are below the open literal
    for (uint32_t at = 0; at < nodes_.size(); ++visits) {
        int value = values[nodes_[at].literal];
        if (!value && at >= until) until = nodes_[at].next, value = -1;
        if (value >= 0) {
            at = nodes_[at].next;
        } else if (nodes_[at].next > at + 1) {
            ++at;
        } else {
            for (uint32_t node = 0; node <= at;
                 node = nodes_[node].next > at ? node + 1 : nodes_[node].next)
                if (nodes_[node].next > at) clause.push_back(nodes_[node].literal);
            return true;
        }
    }
    return false;
}

}  // namespace symssc
