// Formulas, and what can be read off their clauses.
#include "bindings/module.hpp"
#include "formula/constraints.hpp"
#include "formula/residual.hpp"
#include "search/walk.hpp"
#include "stable_sets/transport.hpp"
#include "symmetry/breaking/cofactors.hpp"
#include "symmetry/breaking/twins.hpp"
#include "text/lemmas.hpp"

namespace symssc {

namespace {

constexpr size_t kMaxCofactorVariables = 12;

// Clauses travel packed as 32-bit literals, each clause ending in 0.
void append_packed(Cnf& cnf, const nb::bytes& packed) {
    Numbers numbers = unpack<int>(packed);
    require(numbers.empty() || !numbers.back(), "unfinished clause");
    require(cnf.clauses.items.size() + numbers.size() < INT32_MAX, "too many literals");
    for (int number : numbers) {
        if (number) cnf.clauses.items.push_back(to_literal(number, cnf.variables));
        else cnf.clauses.close();
    }
}

void construct_cnf(Cnf* self, uint32_t variables, const nb::bytes& packed) {
    require(variables <= kMaxVariables, "too many variables");
    Cnf cnf(variables);
    append_packed(cnf, packed);
    new (self) Cnf(std::move(cnf));
}

using Integers = std::vector<nb::int_>;
using LinearParts = std::tuple<std::vector<Integers>, std::vector<Numbers>, Integers>;

Weight to_weight(const nb::int_& number) {
    if (uint64_t small; nb::try_cast(number, small)) return small;
    require(number > nb::int_(0), "negative weight or bound");
    size_t words = (nb::cast<size_t>(number.attr("bit_length")()) + 63) / 64;
    auto packed = nb::cast<nb::bytes>(number.attr("to_bytes")(8 * words, "little"));
    Weight weight;
    for (size_t i = 8 * words; i--;)
        weight.set_word(i / 8, weight.word(i / 8) << 8 | uint8_t(packed.c_str()[i]));
    return weight;
}

nb::int_ from_weight(const Weight& weight) {
    nb::object number = nb::int_(weight.word(weight.size() - 1));
    for (size_t i = weight.size() - 1; i--;)
        number = number << nb::int_(64) | nb::int_(weight.word(i));
    return nb::cast<nb::int_>(number);
}

void append_linear(Cnf& cnf, const LinearParts& parts) {
    const auto& [weights, literals, bounds] = parts;
    require(weights.size() == bounds.size() && literals.size() == bounds.size(),
            "expected weights and literals for each bound");
    for (size_t c = 0; c < bounds.size(); ++c) {
        require(weights[c].size() == literals[c].size(), "expected a weight for each literal");
        require(cnf.linear.weights.size() + weights[c].size() < INT32_MAX, "too many literals");
        uint32_t previous = 0;
        for (size_t i = 0; i < weights[c].size(); ++i) {
            Lit literal = to_literal(literals[c][i], cnf.variables);
            cnf.linear.add_term(literal, to_weight(weights[c][i]));
            require(Weight() < cnf.linear.weights.back(), "weight of 0");
            require(previous < variable(literal), "variables out of order");
            previous = variable(literal);
        }
        cnf.linear.close(to_weight(bounds[c]));
    }
}

LinearParts linear_parts(const Cnf& cnf) {
    const Inequalities& linear = cnf.linear;
    std::vector<Integers> weights(linear.size());
    Integers bounds;
    for (uint32_t c = 0; c < linear.size(); ++c) {
        for (uint32_t t = linear.first_term(c); t < linear.end_term(c); ++t)
            weights[c].push_back(from_weight(linear.weights[t]));
        bounds.push_back(from_weight(linear.bounds[c]));
    }
    return {std::move(weights), from_lists(linear.literals), std::move(bounds)};
}

SharedCnf with_linear(const Cnf& cnf, std::vector<Integers> weights, std::vector<Numbers> literals,
                      Integers bounds) {
    auto result = std::make_shared<Cnf>(cnf.variables);
    result->clauses = cnf.clauses;
    append_linear(*result, {std::move(weights), std::move(literals), std::move(bounds)});
    return result;
}

SharedCnf with_xors(const Cnf& cnf, const std::vector<Numbers>& xors) {
    auto result = std::make_shared<Cnf>(cnf.variables);
    result->clauses = cnf.clauses;
    result->linear = cnf.linear;
    Marks seen(cnf.variables + 1);
    for (const Numbers& numbers : xors) {
        std::vector<Lit> literals = to_literals(numbers, cnf.variables);
        require(!literals.empty(), "XOR constraint of nothing");
        seen.clear();
        for (Lit literal : literals) require(seen.add(variable(literal)), "variable twice");
        result->xors.append(literals);
    }
    return result;
}

SharedCnf extended(const Cnf& cnf, uint32_t variables, const nb::bytes& packed,
                   const std::vector<Numbers>& at_most_ones) {
    require(variables >= cnf.variables && variables <= kMaxVariables, "wrong number of variables");
    auto result = std::make_shared<Cnf>(variables);
    result->clauses = cnf.clauses;
    result->linear = cnf.linear;
    append_packed(*result, packed);
    for (const Numbers& group : at_most_ones) {
        std::vector<Lit> literals = to_literals(group, variables);
        require(result->clauses.items.size() + group.size() * group.size() < INT32_MAX,
                "too many literals");
        for (size_t i = 0; i < literals.size(); ++i) {
            for (size_t k = 0; k < i; ++k) {
                Lit pair[2] = {literals[k] ^ 1, literals[i] ^ 1};
                result->clauses.append({pair, pair + 2});
            }
        }
    }
    return result;
}

}  // namespace

nb::bytes packed_clauses(const Cnf& cnf, const Numbering* numbering) {
    Numbers numbers;
    numbers.reserve(cnf.clauses.items.size() + cnf.clauses.size());
    for (uint32_t c = 0; c < cnf.clauses.size(); ++c) {
        for (Lit l : cnf.clauses[c]) numbers.push_back(numbering ? numbering->outer(l) : decode(l));
        numbers.push_back(0);
    }
    return pack(numbers);
}

std::pair<SharedCnf, Numbering> renumbered(Cnf cnf, uint32_t top) {
    require(top <= kMaxVariables, "too many variables");
    Numbering numbering(cnf, top);
    return {std::make_shared<Cnf>(std::move(cnf)), std::move(numbering)};
}

static void bind_formulas(nb::module_& m) {
    nb::class_<Cnf>(m, "Cnf")
        .def("__init__", construct_cnf)
        .def_ro("variables", &Cnf::variables)
        .def("__len__", [](const Cnf& f) { return f.clauses.size(); })
        .def_prop_ro("size",
                     [](const Cnf& f) { return f.clauses.items.size() + f.linear.weights.size(); })
        .def_prop_ro("has_linear", [](const Cnf& f) { return f.linear.size() > 0; })
        .def("with_linear", with_linear)
        .def("with_xors", with_xors)
        .def("linear", linear_parts)
        .def("clauses",
             [](const Cnf& f, size_t a, size_t b) { return from_lists(f.clauses, a, b); })
        .def("packed", [](const Cnf& f) { return packed_clauses(f, nullptr); })
        .def("__getstate__",
             [](const Cnf& f) {
                 return std::tuple(f.variables, packed_clauses(f, nullptr), linear_parts(f));
             })
        .def("__setstate__",
             [](Cnf& f, const std::tuple<uint32_t, nb::bytes, LinearParts>& state) {
                 construct_cnf(&f, std::get<0>(state), std::get<1>(state));
                 append_linear(f, std::get<2>(state));
             })
        .def("extended", extended)
        .def("renumbered",
             [](const Cnf& f, uint32_t top) {
                 Cnf copy(f.variables);
                 copy.clauses = f.clauses;
                 return renumbered(std::move(copy), top);
             })
        .def("shuffled",
             [](const Cnf& f, uint64_t seed) { return std::make_shared<Cnf>(f.shuffled(seed)); })
        .def("text",
             [](const Cnf& f, size_t first, size_t stop) { return clause_text(f, first, stop); })
        .def("satisfied_by_all",
             [](const Cnf& cnf, const std::vector<nb::bytes>& given) {
                 std::vector<Point> points;
                 for (const nb::bytes& each : given)
                     points.push_back(to_point(each, cnf.variables));
                 return cnf.satisfied_by_all(points);
             })
        .def("satisfied_by",
             [](const Cnf& f, nb::bytes p) { return f.satisfied_by(to_point(p, f.variables)); })
        .def("overlay",
             [](const Cnf& f, nb::bytes inside, nb::bytes outside) {
                 Point own = to_point(inside, f.variables), point = to_point(outside, f.variables);
                 for (const Lists* lists : {&f.clauses, &f.linear.literals})
                     for (Lit literal : lists->items)
                         point[variable(literal)] = own[variable(literal)];
                 return pack(point);
             })
        .def("majority_point", [](const Cnf& f) { return pack(majority_point(f)); })
        .def("transport_clause",
             [](const Cnf& f, nb::bytes p) -> std::optional<Numbers> {
                 auto clause = transport_clause(f, to_point(p, f.variables));
                 if (!clause) return std::nullopt;
                 return from_literals(*clause);
             })
        .def("local_minimum",
             [](const Cnf& f, uint64_t seed) { return pack(local_minimum(f, seed)); })
        .def("falsified_components",
             [](SharedCnf f, nb::bytes p, size_t most) {
                 return falsified_components(f, to_point(p, f->variables), most);
             })
        .def("parts", &parts_of)
        .def("linear_part",
             [](const Cnf& f) {
                 LinearPart part = linear_part(f.index());
                 return std::pair(part.equations, part.bound);
             })
        .def("exactly_ones", [](const Cnf& f) { return from_lists(exactly_ones(f.index())); })
        .def("free_choices",
             [](const Cnf& f, uint32_t longest) {
                 return from_lists(free_choices(f.index(), longest));
             })
        .def("cofactor_classes",
             [](const Cnf& f, const std::vector<uint32_t>& variables) {
                 require(variables.size() <= kMaxCofactorVariables, "too many variables");
                 require(f.index().units.empty(), "a unit clause is left");
                 for (uint32_t v : variables)
                     require(v && v <= f.variables, "variable out of range");
                 return cofactor_classes(f.index(), variables);
             })
        .def("twin_blocks", [](const Cnf& f, uint32_t most) {
            require(most >= 2 && most <= kMaxCofactorVariables, "wrong size of block");
            Lists blocks = twin_blocks(f.index(), most);
            std::vector<std::vector<uint32_t>> result;
            for (uint32_t i = 0; i < blocks.size(); ++i)
                result.emplace_back(blocks[i].begin(), blocks[i].end());
            return result;
        });
}

static const Bindings formulas_bindings(bind_formulas);

}  // namespace symssc
