#include "formula/cnf.hpp"

#include <algorithm>
#include <functional>

namespace symssc {

namespace {

// Sorts the clause and drops repeats. Returns false for a tautology.
bool normalise(std::vector<Lit>& clause) {
    std::sort(clause.begin(), clause.end());
    clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
    auto opposite = [](Lit a, Lit b) { return (a ^ 1) == b; };
    return std::adjacent_find(clause.begin(), clause.end(), opposite) == clause.end();
}

// The same XOR constraint, sorted, with a sign on its first literal at most.
std::vector<Lit> normal_xor(std::vector<Lit> literals) {
    Lit sign = 0;
    for (Lit& literal : literals) sign ^= literal & 1, literal &= ~1u;
    std::sort(literals.begin(), literals.end());
    literals[0] ^= sign;
    return literals;
}

// From here on the clauses outgrow the cache, and a shuffled formula would miss it at each one.
constexpr uint32_t kClausesWorthGrouping = 1 << 14;

// The long clauses by their least literal, so that those of one variable lie in a few runs.
std::vector<uint32_t> grouped_long_clauses(const Lists& clauses, uint32_t literal_count) {
    auto entries = [&](auto add) {
        for (uint32_t i = 0; i < clauses.size(); ++i)
            if (Span clause = clauses[i]; clause.size() > 2)
                add(*std::min_element(clause.begin(), clause.end()), i);
    };
    return Lists::gather(literal_count, entries).items;
}

}  // namespace

Index::Index(const Cnf& cnf)
    : literal_count(2 * cnf.variables + 2), linear(cnf.linear, literal_count) {
    has_empty_clause = linear.has_contradiction;
    size_t long_count = 0, slots = 2;
    for (uint32_t i = 0; i < cnf.clauses.size(); ++i) long_count += cnf.clauses[i].size() > 2;
    while (slots < 2 * long_count) slots *= 2;
    table_.assign(slots, kVacant);

    std::vector<Lit> pairs, clause;
    pairs.reserve(2 * (cnf.clauses.size() - long_count));
    std::vector<uint32_t> grouped;
    if (long_count > kClausesWorthGrouping)
        grouped = grouped_long_clauses(cnf.clauses, literal_count);
    for (uint32_t i = 0, next = 0; i < cnf.clauses.size(); ++i) {
        heed_signals();
        Span given = cnf.clauses[i];
        if (given.size() > 2 && !grouped.empty()) given = cnf.clauses[grouped[next++]];
        if (given.size() == 2 && variable(given[0]) != variable(given[1])) {
            pairs.push_back(given[0]);
            pairs.push_back(given[1]);
            continue;
        }
        clause.assign(given.begin(), given.end());
        if (!normalise(clause)) continue;
        if (clause.empty()) {
            has_empty_clause = true;
        } else if (clause.size() == 1) {
            units.push_back(clause[0]);
        } else if (clause.size() == 2) {
            pairs.insert(pairs.end(), clause.begin(), clause.end());
        } else if (uint32_t& entry = table_[slot(clause)]; entry == kVacant) {
            entry = longs.size();
            longs.append(clause);
        }
    }
    normalise(units);
    index_binaries(pairs);
    occurrences = longs.inverse(literal_count);
    for (uint32_t i = 0; i < cnf.xors.size(); ++i)
        if (Span given = cnf.xors[i];
            xor_set_.insert(normal_xor({given.begin(), given.end()})).second)
            xors.append(given);
    xors_of = Lists::gather(literal_count / 2, [&](auto add) {
        for (uint32_t i = 0; i < xors.size(); ++i)
            for (Lit literal : xors[i]) add(variable(literal), i);
    });
}

bool Index::has_xor(std::vector<Lit> literals) const {
    return xor_set_.count(normal_xor(std::move(literals)));
}

void Index::index_binaries(const std::vector<Lit>& pairs) {
    partners = Lists::gather(literal_count, [&](auto add) {
        for (size_t i = 0; i < pairs.size(); ++i) add(pairs[i], pairs[i ^ 1]);
    });
    Marks seen(literal_count);
    uint32_t kept = 0, from = 0;
    for (Lit literal = 0; literal < literal_count; ++literal) {
        seen.clear();
        for (uint32_t to = partners.starts[literal + 1]; from < to; ++from)
            if (seen.add(partners.items[from])) partners.items[kept++] = partners.items[from];
        partners.starts[literal + 1] = kept;
    }
    partners.items.resize(kept);
}

size_t Index::slot(Span sorted_clause) const {
    uint64_t hash = 0;
    for (Lit literal : sorted_clause) hash = hash * 0x100000001b3ULL + literal;
    size_t mask = table_.size() - 1, at = mix(hash) & mask;
    for (; table_[at] != kVacant; at = (at + 1) & mask) {
        Span held = longs[table_[at]];
        // With a predicate, short clauses are compared in line rather than by a call to memcmp.
        if (std::equal(held.begin(), held.end(), sorted_clause.begin(), sorted_clause.end(),
                       std::equal_to<Lit>()))
            break;
    }
    return at;
}

bool Index::occurs(Lit literal) const {
    return !partners[literal].empty() || !occurrences[literal].empty() ||
           !linear.terms_of[literal].empty() || !xors_of[variable(literal)].empty() ||
           std::binary_search(units.begin(), units.end(), literal);
}

const Index& Cnf::index() const {
    if (index_) return *index_;
    auto built = std::make_shared<Index>(*this);
    if (!index_) index_ = built;  // a signal handler may have been quicker
    return *index_;
}

bool Cnf::satisfied_by_all(const std::vector<Point>& points) const {
    for (size_t first = 0; first < points.size(); first += 64) {
        std::vector<uint64_t> falsifying(2 * variables + 2);  // by literal
        for (size_t i = first; i < std::min(first + 64, points.size()); ++i)
            for (uint32_t v = 1; v <= variables; ++v)
                falsifying[2 * v + !!points[i][v]] |= 1ull << (i - first);
        uint64_t all = ~0ull >> (64 - std::min<size_t>(64, points.size() - first));
        for (uint32_t c = 0; c < clauses.size(); ++c) {
            uint64_t left = all;
            for (Lit literal : clauses[c]) left &= falsifying[literal];
            if (left) return false;
        }
    }
    return true;
}

bool Cnf::satisfied_by(const Point& point) const {
    auto is_true = [&](Lit literal) { return holds(point, literal); };
    for (uint32_t i = 0; i < clauses.size(); ++i)
        if (std::none_of(clauses[i].begin(), clauses[i].end(), is_true)) return false;
    for (uint32_t c = 0; c < linear.size(); ++c) {
        Weight sum;
        for (uint32_t t = linear.first_term(c); t < linear.end_term(c); ++t)
            if (is_true(linear.literal(t))) sum += linear.weights[t];
        if (sum < linear.bounds[c]) return false;
    }
    return true;
}

Cnf Cnf::shuffled(uint64_t seed) const {
    Random random(seed);
    auto shuffle = [&](std::vector<uint32_t>& items) {
        for (size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[random.below(i)]);
    };
    std::vector<uint32_t> renamed, order, clause;
    for (uint32_t v = 1; v <= variables; ++v) renamed.push_back(2 * v + random.below(2));
    for (uint32_t c = 0; c < clauses.size(); ++c) order.push_back(c);
    shuffle(renamed);
    shuffle(order);
    Cnf result(variables);
    for (uint32_t c : order) {
        clause.clear();
        for (Lit literal : clauses[c])
            clause.push_back(renamed[variable(literal) - 1] ^ (literal & 1));
        shuffle(clause);
        result.clauses.append(clause);
    }
    return result;
}

}  // namespace symssc
