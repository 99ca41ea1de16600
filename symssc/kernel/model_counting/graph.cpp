#include "model_counting/graph.hpp"

#include <algorithm>

namespace symssc::models {

namespace {

// The weights and bounds that occur, in order. A rank among them is exact and small.
std::vector<int64_t> distinct_numbers(const Constraints& formula) {
    std::vector<int64_t> numbers{1};
    for (uint32_t c = 0; c < formula.size(); ++c) {
        if (formula.kinds[c] != kLinear) continue;
        numbers.push_back(formula.bounds[c]);
        for (uint32_t i = 0; i < formula.literals[c].size(); ++i)
            if (formula.weight(c, i) != 1) numbers.push_back(formula.weight(c, i));
    }
    std::sort(numbers.begin(), numbers.end());
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
    return numbers;
}

uint32_t rank_among(const std::vector<int64_t>& numbers, int64_t number) {
    return uint32_t(std::lower_bound(numbers.begin(), numbers.end(), number) - numbers.begin());
}

// By variable, the length of its literals' cycles. Refinement cannot tell cycles apart by itself.
std::vector<uint32_t> cycle_lengths(const Marking& marking, uint32_t variables) {
    std::vector<uint32_t> lengths(variables + 1, 0);
    auto next = [&](Lit literal) { return marking.symmetry[variable(literal)] ^ (literal & 1); };
    for (uint32_t v = 1; v < marking.symmetry.size(); ++v) {
        if (lengths[v]) continue;
        uint32_t length = 1;
        for (Lit literal = next(2 * v); literal != 2 * v; literal = next(literal)) ++length;
        for (Lit literal = 2 * v; !lengths[variable(literal)]; literal = next(literal))
            lengths[variable(literal)] = length;
    }
    return lengths;
}

}  // namespace

void ModelGraph::add_vertices(const Marking& marking, const std::vector<int64_t>& numbers) {
    std::vector<uint8_t> occurs(formula.literal_count(), 0), marked = occurs;
    for (uint32_t c = 0; c < formula.size(); ++c)
        for (Lit literal : formula.literals[c])
            occurs[literal] = 1, occurs[literal ^ 1] |= formula.kinds[c] == kXor;
    for (Lit literal : marking.cube) marked[literal] = 1;
    std::vector<uint32_t> cycles = cycle_lengths(marking, formula.variables);
    for (Lit literal = 2; literal < formula.literal_count(); ++literal) {
        bool unused = !occurs[literal] && !occurs[literal ^ 1] && !(literal & 1);
        if (!occurs[literal] && !unused) continue;
        vertex_of[literal] = uint32_t(literals.size());
        literals.push_back(literal);
        uint64_t own = unused ? literal + 1 : 2 * uint64_t(cycles[variable(literal)]);
        colours.push_back(8 * own + 4 * marked[literal] + 2 * marked[literal ^ 1] +
                          formula.hidden[variable(literal)]);
    }
    for (uint32_t c = 0; c < formula.size(); ++c) {
        if (formula.is_binary(c)) continue;
        Kind kind = formula.kinds[c];
        if (kind == kXor) xors.push_back(size());
        constraints_.push_back(c);
        colours.push_back((uint64_t(kind) + 1) << 40 |
                          (kind == kLinear ? rank_among(numbers, formula.bounds[c]) : 0));
    }
}

ModelGraph::ModelGraph(const Constraints& constraints, const Marking& marking)
    : formula(constraints), vertex_of(formula.literal_count(), kNone) {
    std::vector<int64_t> numbers = distinct_numbers(formula);
    label_count = kMember + uint32_t(numbers.size());
    add_vertices(marking, numbers);
    auto each_edge = [&](auto add) {
        for (uint32_t vertex = 0; is_literal(vertex); ++vertex) {
            Lit literal = literals[vertex];
            if (vertex_of[literal ^ 1] != kNone) add(vertex, vertex_of[literal ^ 1], kComplement);
            if (marking.symmetry.empty()) continue;
            uint32_t image = vertex_of[marking.symmetry[variable(literal)] ^ (literal & 1)];
            if (image != kNone && image != vertex)
                add(vertex, image, kImage), add(image, vertex, kSource);
        }
        auto join = [&](uint32_t a, uint32_t b, uint32_t label) {
            add(a, b, label), add(b, a, label);
        };
        for (uint32_t c = 0, vertex = uint32_t(literals.size()); c < formula.size(); ++c) {
            Span members = formula.literals[c];
            if (formula.is_binary(c)) {
                join(vertex_of[members[0]], vertex_of[members[1]], kBinary);
                continue;
            }
            Kind kind = formula.kinds[c];
            for (uint32_t i = 0; i < members.size(); ++i) {
                uint32_t rank = kind == kLinear ? rank_among(numbers, formula.weight(c, i)) : 0;
                join(vertex, vertex_of[members[i]], kMember + rank);
                if (kind == kXor) join(vertex, vertex_of[members[i] ^ 1], kMember);
            }
            ++vertex;
        }
    };
    std::vector<uint32_t>& starts = edges.starts;
    starts.assign(size() + 2, 0);
    each_edge([&](uint32_t from, uint32_t, uint32_t) { ++starts[from + 2]; });
    for (size_t i = 2; i < starts.size(); ++i) starts[i] += starts[i - 1];
    edges.items.resize(starts.back()), labels.resize(starts.back());
    each_edge([&](uint32_t from, uint32_t to, uint32_t label) {
        uint32_t at = starts[from + 1]++;
        edges.items[at] = to, labels[at] = label;
    });
    starts.pop_back();
}

bool ModelGraph::keeps_parities(const std::vector<uint32_t>& image) const {
    return std::all_of(xors.begin(), xors.end(), [&](uint32_t vertex) {
        assert(colours[image[vertex]] == colours[vertex]);
        int64_t parity = formula.bounds[constraint(vertex)];
        for (Lit literal : formula.literals[constraint(vertex)])
            parity ^= literals[image[vertex_of[literal]]] & 1;
        return parity == formula.bounds[constraint(image[vertex])];
    });
}

}  // namespace symssc::models
