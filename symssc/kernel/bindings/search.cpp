// Propagation, lookahead, cliques and local search.
#include "bindings/module.hpp"
#include "formula/residual.hpp"
#include "search/backtracking.hpp"
#include "search/lookahead.hpp"
#include "search/walk.hpp"
#include "symmetry/breaking/bit_graph.hpp"
#include "symmetry/breaking/conflict_graph.hpp"

namespace symssc {

namespace {

Bits to_bits(const nb::bytes& packed, size_t size) {
    Bits bits(size);
    require(packed.size() <= (size + 7) / 8, "set out of range");
    auto* bytes = reinterpret_cast<const uint8_t*>(packed.c_str());
    for (size_t i = 0; i < packed.size(); ++i)
        bits.words[i / 8] |= uint64_t(bytes[i]) << (8 * (i % 8));
    require(size % 64 == 0 || !(bits.words.back() >> size % 64), "set out of range");
    return bits;
}

}  // namespace

static void bind_search(nb::module_& m) {
    auto literals = [](const Propagator& p, const Numbers& n) {
        return to_literals(n, p.cnf->variables);
    };
    auto consistent = [](Propagator& p) -> Propagator& {
        return require(p.consistent(), "in conflict"), p;
    };
    nb::class_<Backtracking>(m, "Backtracking")
        .def("__init__",
             [](Backtracking* self, SharedCnf cnf, const Numbers& order) {
                 new (self) Backtracking(cnf, to_literals(order, cnf->variables));
             })
        .def("run", &Backtracking::run)
        .def("trail", [](const Backtracking& b) { return from_literals(b.state.trail()); })
        .def("take_proof",
             [](Backtracking& b) {
                 std::string proof = std::exchange(b.proof, {});
                 return nb::bytes(proof.data(), proof.size());
             })
        .def_ro("covered", &Backtracking::covered);
    nb::class_<Propagator>(m, "Propagator")
        .def(nb::init<SharedCnf>())
        .def_ro("work", &Propagator::work)
        .def_prop_ro("consistent", &Propagator::consistent)
        .def_prop_ro("level", [](const Propagator& p) { return p.trail().size(); })
        .def("trail", [](const Propagator& p) { return from_literals(p.trail()); })
        .def("assign", [=](Propagator& p, const Numbers& n) { return p.assign(literals(p, n)); })
        .def("undo", &Propagator::undo)
        .def("residual",
             [=](Propagator& p, bool drop_pure) {
                 Residual rest = residual(consistent(p), drop_pure);
                 return std::pair(rest.cnf, from_literals(rest.pure));
             })
        .def("gains",
             [=](Propagator& p, const std::vector<Numbers>& cubes) {
                 Lookahead lookahead(consistent(p));
                 std::vector<double> gains;
                 for (const Numbers& cube : cubes)
                     gains.push_back(lookahead.gain(literals(p, cube)));
                 return gains;
             })
        .def("best_split",
             [=](Propagator& p) {
                 size_t level = p.trail().size();
                 Lookahead lookahead(consistent(p));
                 Lit literal = lookahead.best_split();
                 uint32_t left = p.consistent() ? lookahead.free_variables : 0;
                 left -= std::min(left, uint32_t(p.trail().size() - level));
                 p.undo(level);
                 return std::pair(decode(literal), left);
             })
        .def("conflicts",
             [=](Propagator& p, uint64_t budget) { return find_conflicts(consistent(p), budget); });

    auto members = [](const Lists& lists, size_t i) {
        return require(i < lists.size(), "out of range"), lists[i];
    };
    nb::class_<ConflictGraph>(m, "ConflictGraph")
        .def_prop_ro("demand_size", [](const ConflictGraph& c) { return c.demands.items.size(); })
        .def("demands", [](const ConflictGraph& c) { return from_lists(c.demands); })
        .def("rivals", [=](const ConflictGraph& c, size_t demand) {
            Span rivals = members(c.rivals, demand);
            return std::vector<uint32_t>(rivals.begin(), rivals.end());
        });

    nb::class_<BitGraph>(m, "BitGraph")
        .def("__init__",
             [](BitGraph* self, const std::vector<nb::bytes>& rows) {
                 BitGraph graph;
                 for (const nb::bytes& row : rows) graph.rows.push_back(to_bits(row, rows.size()));
                 new (self) BitGraph(std::move(graph));
             })
        .def("grow_clique", [](BitGraph& g, nb::bytes candidates, size_t beat) {
            g.work = 0;
            std::vector<uint32_t> clique = g.grow_clique(to_bits(candidates, g.rows.size()), beat);
            return std::pair(clique, g.work);
        });

    nb::class_<Walk>(m, "Walk")
        .def("__init__",
             [](Walk* self, SharedCnf f, nb::bytes start, uint64_t seed) {
                 new (self) Walk(f, to_point(start, f->variables), seed);
             })
        .def("run", &Walk::run)
        .def("best", [](const Walk& w) { return pack(w.best()); })
        .def_ro("fewest_falsified", &Walk::fewest_falsified)
        .def_ro("work", &Walk::work);
}

static const Bindings search_bindings(bind_search);

}  // namespace symssc
