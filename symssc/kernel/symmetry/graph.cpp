#include "symmetry/graph.hpp"

#include <map>

#include "formula/constraints.hpp"
#include "tunable.hpp"

namespace symssc {

// A hyperedge is read whole whenever one of its literals changes cell, so it must be short.
static Tunable kWidestHyperedge("kWidestHyperedge", 16);

Graph::Graph(const Index& index, bool fold_xors)
    : literal_count(index.literal_count),
      colours(literal_count, kUnused),
      given_xors(index.xors),
      given_xors_of(index.xors_of) {
    for (Lit literal = 2; literal < literal_count; ++literal)
        if (index.occurs(literal)) colours[literal] = colours[literal ^ 1] = kLiteral;
    for (Lit unit : index.units) colours[unit] = kUnit;

    XorConstraints xors = fold_xors ? long_xor_constraints(index) : XorConstraints();
    Lists at_most_ones = at_most_one_constraints(index);
    Lists members;  // of each vertex that is not a literal
    for (uint32_t c = 0; c < index.longs.size(); ++c)
        if (!fold_xors || !xors.encodes[c])
            (index.longs[c].size() > kWidestHyperedge ? members : hyperedges)
                .append(index.longs[c]);
    hyperedges_of = hyperedges.inverse(literal_count);
    colours.resize(literal_count + members.size(), kClause);
    for (uint32_t i = 0; i < at_most_ones.size(); ++i) members.append(at_most_ones[i]);
    colours.resize(literal_count + members.size(), kAtMostOne);
    add_inequalities(index.linear, members);
    first_given_xor = size();
    for (uint32_t i = 0; i < given_xors.size(); ++i) {
        for (Lit literal : given_xors[i])
            members.items.insert(members.items.end(), {literal, literal ^ 1});
        members.close();
    }
    for (uint32_t i = 0; i < xors.variables.size(); ++i) {
        for (uint32_t v : xors.variables[i])
            members.items.insert(members.items.end(), {2 * v, 2 * v + 1});
        members.close();
    }
    colours.resize(literal_count + members.size(), kXor);
    parities_ = std::move(xors.parities);

    Lists memberships = members.inverse(size());
    Marks covered(literal_count);
    for (Lit literal = 0; literal < literal_count; ++literal) {
        covered.clear();
        for (uint32_t constraint : memberships[literal]) {
            edges.items.push_back(literal_count + constraint);
            if (colours[literal_count + constraint] != kAtMostOne) continue;
            for (Lit other : members[constraint]) covered.add(other);
        }
        for (Lit partner : index.partners[literal])
            if (!covered.has(partner)) edges.items.push_back(partner);
        edges.close();
    }
    for (uint32_t i = 0; i < members.size(); ++i) {
        for (uint32_t whole : memberships[literal_count + i])
            edges.items.push_back(literal_count + whole);
        edges.append(members[i]);
    }
}

// A constraint's vertex is coloured by its bound and its least weight, and joined to the literals
// of that weight. Those of each other weight hang from it by a vertex of that weight's colour.
void Graph::add_inequalities(const Inequalities& linear, Lists& members) {
    std::map<std::pair<Weight, Weight>, std::vector<uint32_t>> by_colour;
    for (uint32_t c = 0; c < linear.size(); ++c) {
        std::map<Weight, std::vector<uint32_t>> by_weight;
        for (uint32_t t = linear.first_term(c); t < linear.end_term(c); ++t)
            by_weight[linear.weights[t]].push_back(linear.literal(t));
        auto lightest = by_weight.begin();
        for (auto part = by_weight.rbegin(); part != by_weight.rend(); ++part) {
            bool is_whole = part->first == lightest->first;
            uint32_t vertex = literal_count + members.size();
            by_colour[{is_whole ? linear.bounds[c] : 0, part->first}].push_back(vertex);
            members.append(part->second);
            if (!is_whole) lightest->second.push_back(vertex);
        }
    }
    colours.resize(literal_count + members.size());
    uint32_t colour = kLinear;
    for (const auto& entry : by_colour) {
        for (uint32_t vertex : entry.second) colours[vertex] = colour;
        ++colour;
    }
}

std::vector<uint32_t> Graph::colouring(const Point& point) const {
    std::vector<uint32_t> vertices;
    for (uint32_t v = 1; v < point.size(); ++v)
        if (colours[2 * v] != kUnused) vertices.push_back(true_literal(point, v));
    uint32_t vertex = size() - uint32_t(parities_.size());
    for (uint8_t parity : parities_) {
        for (Lit literal : edges[vertex]) parity ^= !(literal & 1) && holds(point, literal);
        if (parity) vertices.push_back(vertex);
        ++vertex;
    }
    return vertices;
}

}  // namespace symssc
