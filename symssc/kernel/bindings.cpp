// The module symssc._kernel. Its stub, symssc/_kernel.pyi, says what each call does.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "cofactors.hpp"
#include "conflicts.hpp"
#include "constraints.hpp"
#include "conversions.hpp"
#include "detection.hpp"
#include "group.hpp"
#include "lemmas.hpp"
#include "lifetime.hpp"
#include "lookahead.hpp"
#include "residual.hpp"
#include "scanner.hpp"
#include "transport.hpp"
#include "walk.hpp"
#include "witnesses.hpp"

namespace symssc {
namespace {

constexpr size_t kMaxCofactorVariables = 12;

std::string_view view(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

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

nb::bytes packed_clauses(const Cnf& cnf, const Numbering* numbering) {
    Numbers numbers;
    numbers.reserve(cnf.clauses.items.size() + cnf.clauses.size());
    for (uint32_t c = 0; c < cnf.clauses.size(); ++c) {
        for (Lit l : cnf.clauses[c]) numbers.push_back(numbering ? numbering->outer(l) : decode(l));
        numbers.push_back(0);
    }
    return pack(numbers);
}

void construct_cnf(Cnf* self, uint32_t variables, const nb::bytes& packed) {
    require(variables <= kMaxVariables, "too many variables");
    Cnf cnf(variables);
    append_packed(cnf, packed);
    new (self) Cnf(std::move(cnf));
}

SharedCnf extended(const Cnf& cnf, uint32_t variables, const nb::bytes& packed,
                   const std::vector<Numbers>& at_most_ones) {
    require(variables >= cnf.variables && variables <= kMaxVariables, "wrong number of variables");
    auto result = std::make_shared<Cnf>(variables);
    result->clauses = cnf.clauses;
    append_packed(*result, packed);
    for (const Numbers& group : at_most_ones) {
        std::vector<Lit> literals = to_literals(group, variables);
        require(result->clauses.items.size() + group.size() * group.size() < INT32_MAX, "too many literals");
        for (size_t i = 0; i < literals.size(); ++i) {
            for (size_t k = 0; k < i; ++k) {
                Lit pair[2] = {literals[k] ^ 1, literals[i] ^ 1};
                result->clauses.append({pair, pair + 2});
            }
        }
    }
    return result;
}

std::pair<SharedCnf, Numbering> renumbered(Cnf cnf, uint32_t top) {
    require(top <= kMaxVariables, "too many variables");
    Numbering numbering(cnf, top);
    return {std::make_shared<Cnf>(std::move(cnf)), std::move(numbering)};
}

void bind_formulas(nb::module_& m) {
    nb::class_<Cnf>(m, "Cnf")
        .def("__init__", construct_cnf)
        .def_ro("variables", &Cnf::variables)
        .def("__len__", [](const Cnf& f) { return f.clauses.size(); })
        .def_prop_ro("size", [](const Cnf& f) { return f.clauses.items.size(); })
        .def("clauses", [](const Cnf& f, size_t a, size_t b) { return from_lists(f.clauses, a, b); })
        .def("packed", [](const Cnf& f) { return packed_clauses(f, nullptr); })
        .def("__getstate__", [](const Cnf& f) { return std::pair(f.variables, packed_clauses(f, nullptr)); })
        .def("__setstate__", [](Cnf& f, const std::pair<uint32_t, nb::bytes>& state) {
            construct_cnf(&f, state.first, state.second);
        })
        .def("extended", extended)
        .def("renumbered", [](const Cnf& f, uint32_t top) {
            Cnf copy(f.variables);
            copy.clauses = f.clauses;
            return renumbered(std::move(copy), top);
        })
        .def("shuffled", [](const Cnf& f, uint64_t seed) { return std::make_shared<Cnf>(f.shuffled(seed)); })
        .def("text", [](const Cnf& f, size_t first, size_t stop) { return clause_text(f, first, stop); })
        .def("satisfied_by", [](const Cnf& f, nb::bytes p) { return f.satisfied_by(to_point(p, f.variables)); })
        .def("overlay", [](const Cnf& f, nb::bytes inside, nb::bytes outside) {
            Point own = to_point(inside, f.variables), point = to_point(outside, f.variables);
            for (Lit literal : f.clauses.items) point[variable(literal)] = own[variable(literal)];
            return pack(point);
        })
        .def("majority_point", [](const Cnf& f) { return pack(majority_point(f)); })
        .def("transport_clause", [](const Cnf& f, nb::bytes p) -> std::optional<Numbers> {
            auto clause = transport_clause(f, to_point(p, f.variables));
            if (!clause) return std::nullopt;
            return from_literals(*clause);
        })
        .def("falsified_components", [](SharedCnf f, nb::bytes p, size_t most) {
            return falsified_components(f, to_point(p, f->variables), most);
        })
        .def("linear_part", [](const Cnf& f) {
            LinearPart part = linear_part(f.index());
            return std::pair(part.equations, part.bound);
        })
        .def("cofactor_classes", [](const Cnf& f, const std::vector<uint32_t>& variables) {
            require(variables.size() <= kMaxCofactorVariables, "too many variables");
            for (uint32_t v : variables) require(v && v <= f.variables, "variable out of range");
            return cofactor_classes(f.index(), variables);
        });
}

void bind_text(nb::module_& m) {
    nb::class_<Scanner>(m, "Scanner")
        .def("__init__", [](Scanner* self, uint32_t variables, uint32_t token, uint32_t literals) {
            require(variables <= kMaxVariables && literals <= INT32_MAX, "limit out of range");
            new (self) Scanner(variables, token, literals);
        })
        .def("feed", [](Scanner& s, nb::bytes chunk) { s.feed(view(chunk)); })
        .def("close_last_clause", &Scanner::close_last_clause)
        .def("drop_final_zeros", &Scanner::drop_final_zeros)
        .def("close_at_line_ends", &Scanner::close_at_line_ends)
        .def("take", [](Scanner& s, uint32_t top) { return renumbered(s.take(), top); })
        .def_prop_ro("clause_count", &Scanner::clause_count)
        .def_prop_ro("open_line_count", &Scanner::open_line_count)
        .def_prop_ro("first_empty_line", &Scanner::first_empty_line)
        .def_prop_ro("header", [](Scanner& s) { return nb::bytes(s.header.data(), s.header.size()); })
        .def_prop_ro("fault_token", [](Scanner& s) { return nb::bytes(s.fault_token.data(), s.fault_token.size()); })
        .def_ro("fault", &Scanner::fault)
        .def_ro("line", &Scanner::line)
        .def_ro("header_line", &Scanner::header_line)
        .def_ro("last_literal_line", &Scanner::last_literal_line)
        .def_ro("top_variable", &Scanner::top_variable)
        .def_ro("top_variable_line", &Scanner::top_variable_line);

    nb::class_<Numbering>(m, "Numbering")
        .def_prop_ro("top", &Numbering::top)
        .def("__getstate__", [](const Numbering& n) { return std::pair(pack(n.names()), n.top()); })
        .def("__setstate__", [](Numbering& n, const std::pair<nb::bytes, uint32_t>& state) {
            std::vector<uint32_t> names = unpack<uint32_t>(state.first);
            require(state.second <= kMaxVariables, "too many variables");
            for (size_t i = 0; i < names.size(); ++i)
                require(names[i] > (i ? names[i - 1] : 0) && names[i] <= state.second, "names out of order");
            new (&n) Numbering(std::move(names), state.second);
        })
        .def("outer", [](const Numbering& n, const Numbers& inner) {
            Numbers outer;
            for (Lit literal : to_literals(inner, kMaxVariables)) outer.push_back(n.outer(literal));
            return outer;
        })
        .def("text", [](const Numbering& n, const Numbers& inner) {
            std::string text;
            for (Lit literal : to_literals(inner, kMaxVariables)) n.write(text, literal);
            return text;
        })
        .def("packed", [](const Numbering& n, const Cnf& f) { return packed_clauses(f, &n); })
        .def("model", [](const Numbering& n, nb::bytes p, uint32_t first, uint32_t last) {
            require(first && last <= n.top(), "variable out of range");
            return pack(n.model(to_point(p, n.names().size()), first, last));
        });

    m.def("rows", [](nb::bytes numbers, size_t per_line, const std::string& before,
                     const std::string& between, const std::string& after) {
        require(per_line > 0 && per_line <= INT32_MAX, "wrong row length");
        return rows(unpack<int>(numbers), per_line, before, between, after);
    });

    nb::class_<LemmaRewriter>(m, "LemmaRewriter")
        .def("__init__", [](LemmaRewriter* self, const Numbering& n, const Numbers& cube) {
            new (self) LemmaRewriter(n, to_literals(cube, kMaxVariables));
        }, nb::keep_alive<1, 2>())
        .def("feed", [](LemmaRewriter& r, nb::bytes chunk) { return r.feed(view(chunk)); })
        .def("forget", &LemmaRewriter::forget);
}

void bind_search(nb::module_& m) {
    auto literals = [](const Propagator& p, const Numbers& n) { return to_literals(n, p.cnf->variables); };
    auto consistent = [](Propagator& p) -> Propagator& { return require(p.consistent(), "in conflict"), p; };
    nb::class_<Propagator>(m, "Propagator")
        .def(nb::init<SharedCnf>())
        .def_ro("work", &Propagator::work)
        .def_prop_ro("consistent", &Propagator::consistent)
        .def_prop_ro("level", [](const Propagator& p) { return p.trail().size(); })
        .def("trail", [](const Propagator& p) { return from_literals(p.trail()); })
        .def("is_free", [](const Propagator& p, int l) { return p.is_free(to_literal(l, p.cnf->variables)); })
        .def("assign", [=](Propagator& p, const Numbers& n) { return p.assign(literals(p, n)); })
        .def("undo", &Propagator::undo)
        .def("residual", [=](Propagator& p, bool drop_pure) {
            Residual rest = residual(consistent(p), drop_pure);
            return std::pair(rest.cnf, from_literals(rest.pure));
        })
        .def("gains", [=](Propagator& p, const std::vector<Numbers>& cubes) {
            Lookahead lookahead(consistent(p));
            std::vector<double> gains;
            for (const Numbers& cube : cubes) gains.push_back(lookahead.gain(literals(p, cube)));
            return gains;
        })
        .def("best_split", [=](Propagator& p) {
            size_t level = p.trail().size();
            Lookahead lookahead(consistent(p));
            Lit literal = lookahead.best_split();
            uint32_t left = p.consistent() ? lookahead.free_variables : 0;
            left -= std::min(left, uint32_t(p.trail().size() - level));
            p.undo(level);
            return std::pair(decode(literal), left);
        })
        .def("conflicts", [=](Propagator& p, bool probe, uint64_t budget) {
            return find_conflicts(consistent(p), probe, budget);
        });

    auto members = [](const Lists& lists, size_t i) { return require(i < lists.size(), "out of range"), lists[i]; };
    nb::class_<Conflicts>(m, "Conflicts")
        .def_prop_ro("demand_size", [](const Conflicts& c) { return c.demands.items.size(); })
        .def("demands", [](const Conflicts& c) { return from_lists(c.demands); })
        .def("excluded", [=](const Conflicts& c, int l) {
            return from_literals(members(c.excluded, to_literal(l, kMaxVariables)));
        })
        .def("rivals", [=](const Conflicts& c, size_t demand) {
            Span rivals = members(c.rivals, demand);
            return std::vector<uint32_t>(rivals.begin(), rivals.end());
        });

    nb::class_<Walk>(m, "Walk")
        .def("__init__", [](Walk* self, SharedCnf f, nb::bytes start, uint64_t seed) {
            new (self) Walk(f, to_point(start, f->variables), seed);
        })
        .def("run", &Walk::run)
        .def("best", [](const Walk& w) { return pack(w.best()); })
        .def_ro("fewest_falsified", &Walk::fewest_falsified)
        .def_ro("work", &Walk::work);
}

void bind_symmetry(nb::module_& m) {
    nb::class_<Witnesses>(m, "Witnesses")
        .def(nb::init<SharedCnf>())
        .def_prop_ro("work", &Witnesses::work)
        .def_prop_ro("movable_share", &Witnesses::movable_share)
        .def("key", [](Witnesses& w, nb::bytes p) { return w.key(to_point(p, w.cnf().variables)); })
        .def("between", [](Witnesses& w, nb::bytes a, nb::bytes b) -> std::optional<nb::bytes> {
            auto found = w.between(to_point(a, w.cnf().variables), to_point(b, w.cnf().variables));
            if (!found) return std::nullopt;
            return from_permutation(*found);
        })
        .def("stabiliser", [](Witnesses& w, nb::bytes p, const Numbers& clause) {
            uint32_t n = w.cnf().variables;
            Witnesses::Stabiliser found = w.stabiliser(to_point(p, n), to_literals(clause, n));
            return std::pair(from_permutations(found.generators), found.leaders);
        });

    auto same_formula = [](const Group& g, const Propagator& p) {
        require(g.variables == p.cnf->variables, "another formula's group");
    };
    nb::class_<Group>(m, "Group")
        .def("__len__", [](const Group& g) { return g.generators.size(); })
        .def("generators", [](const Group& g) { return from_permutations(g.generators); })
        .def_prop_ro("size", [](const Group& g) {
            size_t moves = 0;
            for (const Permutation& generator : g.generators) moves += generator.size();
            return moves;
        })
        .def("orbits", [](const Group& g) { return from_lists(g.orbits()); })
        .def("surviving", [=](const Group& g, const Propagator& p) { return same_formula(g, p), g.surviving(p); })
        .def("enclosed_clauses", [=](const Group& g, Propagator& p) {
            return same_formula(g, p), from_lists(g.enclosed_clauses(p));
        })
        .def("transversal", [](const Group& g, int literal, const Numbers& targets) {
            return from_permutations(g.transversal(to_literal(literal, g.variables), to_literals(targets, g.variables)));
        });

    m.def("verified_group", [](const Cnf& f, const std::vector<nb::bytes>& candidates) {
        Verifier verifier(f.index());
        std::vector<Permutation> symmetries;
        for (const nb::bytes& candidate : candidates)
            if (Permutation p = to_permutation(candidate, f.variables); verifier.is_symmetry(p))
                symmetries.push_back(std::move(p));
        return Group(f.variables, std::move(symmetries));
    });
    m.def("maps_point", [](nb::bytes permutation, nb::bytes from, nb::bytes to) {
        require(from.size() && from.size() <= kMaxVariables, "point of the wrong length");
        uint32_t n = uint32_t(from.size() - 1);
        return maps_point(to_permutation(permutation, n), to_point(from, n), to_point(to, n));
    });
    m.def("detect_symmetry", [](SharedCnf f, uint64_t budget, bool thorough) {
        Detection found = detect_symmetry(f, budget, thorough);
        return std::tuple(Group(f->variables, std::move(found.generators)), from_literals(found.literal_order),
                          found.orbit_sizes, found.exact, found.work);
    });
}

}  // namespace
}  // namespace symssc

NB_MODULE(_kernel, module) {
    symssc::bind_formulas(module);
    symssc::bind_text(module);
    symssc::bind_search(module);
    symssc::bind_symmetry(module);
    module.def("end_with_parent", symssc::end_with_parent);
}
