// Counting and listing models.
#include <algorithm>
#include <set>

#include "bindings/module.hpp"
#include "model_counting/branching.hpp"
#include "model_counting/known.hpp"
#include "model_counting/splitting.hpp"
#include "model_counting/walker.hpp"

namespace symssc::models {

namespace {

using Weights = std::vector<int64_t>;
using LinearTuple = std::tuple<Weights, Numbers, int64_t>;
using SharedConstraints = std::shared_ptr<Constraints>;

nb::bytes to_bytes(const std::string& text) { return nb::bytes(text.data(), text.size()); }

void add_linear(Constraints& formula, const LinearTuple& linear) {
    const auto& [weights, numbers, bound] = linear;
    require(weights.size() == numbers.size(), "expected a weight for each literal");
    require(bound > 0 && bound < kMostWeight, "bound out of range");
    std::vector<Lit> literals = to_literals(numbers, formula.variables);
    int64_t total = 0;
    for (size_t i = 0; i < literals.size(); ++i) {
        require(!i || variable(literals[i - 1]) < variable(literals[i]), "variables out of order");
        require(weights[i] > 0 && weights[i] < kMostWeight - total, "weight out of range");
        total += weights[i];
        formula.push(literals[i], weights[i]);
    }
    formula.close(kLinear, bound);
}

Constraints to_constraints(const Cnf& cnf, const std::vector<LinearTuple>& linear,
                           const std::vector<Numbers>& xors, const Numbers& hidden) {
    Constraints formula = folded(cnf);
    for (Lit literal : to_literals(hidden, cnf.variables)) formula.hidden[variable(literal)] = 1;
    for (const LinearTuple& constraint : std::set(linear.begin(), linear.end()))
        add_linear(formula, constraint);
    std::set<std::pair<std::set<Lit>, bool>> parities;
    for (const Numbers& numbers : xors) {
        std::set<Lit> members;
        bool odd = true;
        for (Lit literal : to_literals(numbers, cnf.variables)) {
            odd ^= literal & 1;
            if (!members.erase(literal & ~1u)) members.insert(literal & ~1u);
        }
        if (odd || !members.empty()) parities.emplace(std::move(members), odd);
    }
    for (const auto& [members, odd] : parities) {
        for (Lit literal : members) formula.push(literal);
        formula.close(kXor, odd);
    }
    return formula;
}

auto listed(const Constraints& formula) {
    std::vector<Numbers> clauses, at_most_ones, xors;
    std::vector<LinearTuple> linear;
    for (uint32_t c = 0; c < formula.size(); ++c) {
        Kind kind = formula.kinds[c];
        Numbers members = from_literals(formula.literals[c]);
        if (kind == kClause || kind == kExactlyOne) clauses.push_back(members);
        if (kind == kAtMostOne || kind == kExactlyOne) at_most_ones.push_back(members);
        if (kind == kXor && (formula.bounds[c] || !members.empty())) {
            if (!formula.bounds[c]) members[0] = -members[0];
            xors.push_back(members);
        }
        if (auto first = formula.weights.begin() + formula.literals.starts[c]; kind == kLinear)
            linear.emplace_back(Weights(first, first + members.size()), members, formula.bounds[c]);
    }
    return std::tuple(clauses, at_most_ones, linear, xors);
}

// In Python a symmetry is the list of the images of the variables 1, 2, ...
std::vector<Lit> to_images(const Numbers& numbers, uint32_t variables) {
    std::vector<Lit> images = to_literals(numbers, variables);
    require(images.size() == variables, "expected an image for each variable");
    Marks seen(variables + 1);
    for (Lit image : images) require(seen.add(variable(image)), "not a permutation");
    images.insert(images.begin(), 0);
    return images;
}

Constraints fixed_by(Constraints formula, const Numbers& symmetry) {
    std::vector<Lit> images = to_images(symmetry, formula.variables);
    for (uint32_t v = 1; v <= formula.variables; ++v) {
        if (formula.hidden[v] || images[v] == 2 * v) continue;
        if (variable(images[v]) == v) formula.close(kClause);
        else
            for (Lit sign : {0, 1}) formula.add(kClause, {(2 * v + 1) ^ sign, images[v] ^ sign});
    }
    return formula;
}

nb::tuple from_sum(const Sum& sum) {
    nb::list products;
    for (const Product& product : sum.products) {
        nb::list parts;
        for (const Part& part : product.parts)
            parts.append(nb::make_tuple(part.variables, to_bytes(part.form), pack(part.leaders)));
        products.append(nb::make_tuple(product.factors, product.doublings, parts));
    }
    return nb::make_tuple(products, sum.at_most_one, sum.work);
}

std::vector<Lit> to_leaders(const nb::bytes& packed, const Constraints& formula) {
    std::vector<Lit> leaders = unpack<Lit>(packed);
    require(leaders.empty() || leaders.size() == formula.literal_count(),
            "wrong number of leaders");
    for (Lit leader : leaders) require(leader < formula.literal_count(), "leader out of range");
    return leaders;
}

std::vector<Numbers> generators_of(const Labelling& labelling) {
    std::vector<Numbers> generators;
    for (const auto& moves : labelling.generators) {
        Numbers& images = generators.emplace_back();
        for (size_t v = 1; v < labelling.renamed.size(); ++v) images.push_back(int(v));
        for (auto [from, to] : moves) images[variable(from) - 1] = decode(to ^ (from & 1));
    }
    return generators;
}

// A walker with all that it refers to.
struct Walk {
    explicit Walk(SharedConstraints constraints)
        : formula(std::move(constraints)), state(*formula), walker(state) {}

    SharedConstraints formula;
    State state;
    Walker walker;
};

std::vector<Lit> shown_literals(const State& state) {
    std::vector<Lit> cube;
    for (Lit literal : state.trail())
        if (!state.formula.hidden[variable(literal)]) cube.push_back(literal);
    return cube;
}

void bind_constraints(nb::module_& m) {
    nb::class_<Constraints>(m, "Constraints")
        .def("__init__",
             [](Constraints* self, const Cnf& cnf, const std::vector<LinearTuple>& linear,
                const std::vector<Numbers>& xors, const Numbers& hidden) {
                 new (self) Constraints(to_constraints(cnf, linear, xors, hidden));
             })
        .def_ro("variables", &Constraints::variables)
        .def("__len__", &Constraints::size)
        .def_prop_ro("size", [](const Constraints& f) { return f.weights.size(); })
        .def("shown",
             [](const Constraints& f) {
                 std::vector<uint32_t> shown;
                 for (uint32_t v = 1; v <= f.variables; ++v)
                     if (!f.hidden[v]) shown.push_back(v);
                 return shown;
             })
        .def("listed", listed)
        .def("components",
             [](const Constraints& f) {
                 std::vector<Constraints> parts;
                 for (Component& part : components(f)) parts.push_back(std::move(part.constraints));
                 return parts;
             })
        .def("fixed_by", fixed_by)
        .def("factorise", [](const Constraints& f) { return from_sum(factorise(f)); })
        .def("split", [](const Constraints& f,
                         nb::bytes leaders) { return from_sum(split(f, to_leaders(leaders, f))); })
        .def("branch",
             [](const Constraints& f, const Numbers& cube, nb::bytes leaders) {
                 std::vector<Lit> literals = to_literals(cube, f.variables);
                 std::vector<Numbers> cubes;
                 State state(f);
                 if (state.refuted || !state.assign(literals)) return std::pair(cubes, state.work);
                 size_t root = state.trail().size();
                 for (const Branch& branch : branches(state, to_leaders(leaders, f), false)) {
                     if (state.assign(branch.cube))
                         cubes.push_back(from_literals(shown_literals(state)));
                     state.undo(root);
                 }
                 return std::pair(cubes, state.work);
             })
        .def("label", [](const Constraints& f, const Numbers& cube, const Numbers& symmetry,
                         uint64_t budget) {
            Marking marking{to_literals(cube, f.variables), {}};
            if (!symmetry.empty()) marking.symmetry = to_images(symmetry, f.variables);
            return label(f, marking, budget);
        });
    m.def("from_form", [](nb::bytes form) { return from_form(form.c_str(), form.size()); });
}

void bind_models(nb::module_& m) {
    bind_constraints(m);
    nb::class_<Labelling>(m, "Labelling")
        .def_prop_ro("form", [](const Labelling& l) { return to_bytes(l.form); })
        .def_ro("complete", &Labelling::complete)
        .def_ro("hash", &Labelling::hash)
        .def_ro("orbit_sizes", &Labelling::orbit_sizes)
        .def_ro("work", &Labelling::work)
        .def("names",
             [](const Labelling& l) {
                 return from_literals({l.renamed.data() + 1, l.renamed.data() + l.renamed.size()});
             })
        .def("leaders", [](const Labelling& l) { return pack(l.leaders(false)); })
        .def("generators", generators_of);
    nb::class_<KnownCubes>(m, "KnownCubes")
        .def(nb::init<const Constraints&>(), nb::keep_alive<1, 2>())
        .def_ro("work", &KnownCubes::work)
        .def("add", [](KnownCubes& k, const Numbers& cube,
                       uint64_t budget) { k.add(to_literals(cube, k.formula.variables), budget); })
        .def("has_image_of", [](KnownCubes& k, const Numbers& cube) {
            return k.has_image_of(to_literals(cube, k.formula.variables));
        });
    nb::class_<Walk>(m, "ModelWalk")
        .def(nb::init<SharedConstraints>())
        .def("start",
             [](Walk& w, const Numbers& cube) {
                 w.walker.start(to_literals(cube, w.formula->variables));
             })
        .def("advance",
             [](Walk& w, uint32_t most, uint32_t budget) {
                 std::vector<nb::bytes> points;
                 uint64_t before = w.state.work;
                 Walker::Stop stop = Walker::kPaused;
                 while (points.size() < most &&
                        (stop = w.walker.advance(before + budget)) == Walker::kModel) {
                     points.push_back(pack(w.walker.point()));
                     w.state.work += w.formula->variables;
                 }
                 return std::tuple(points, stop == Walker::kDone, w.state.work - before);
             })
        .def("cube", [](const Walk& w) { return from_literals(w.walker.cube()); })
        .def("abandon", [](Walk& w, size_t length) { w.walker.abandon(length); })
        .def("guide", [](Walk& w, nb::bytes point) {
            w.walker.guide(to_point(point, w.formula->variables));
        });
}

const Bindings models_bindings(bind_models);

}  // namespace

}  // namespace symssc::models
