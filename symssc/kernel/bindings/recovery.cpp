// Recovery of the constraints behind encodings.
#include <nanobind/stl/variant.h>

#include <algorithm>

#include "bindings/module.hpp"
#include "recovery/bits.hpp"
#include "recovery/guess.hpp"
#include "recovery/split.hpp"
#include "recovery/states.hpp"
#include "recovery/thresholds.hpp"

namespace symssc::recovery {

namespace {

// Sums of any number of these fit a Sum.
constexpr Sum kLargestRecoveredWeight = Sum(1) << 32;

Variables to_distinct_variables(const Numbers& numbers, Layout& layout) {
    layout.variable_marks.clear();
    for (int v : numbers)
        require(v > 0 && uint32_t(v) <= layout.variables && layout.variable_marks.add(v),
                "variable out of range or repeated");
    return {numbers.begin(), numbers.end()};
}

Joins to_joins(const std::variant<uint32_t, Joins>& tree, const EncodingBlock& block,
               const std::vector<Lit>& literals, uint64_t& work) {
    if (auto* kind = std::get_if<uint32_t>(&tree)) {
        require(*kind < uint32_t(TreeKind::kCount), "no such kind of tree");
        return make_tree(TreeKind(*kind), block, literals, work);
    }
    std::vector<bool> joined(literals.size());
    for (auto [left, right] : std::get<Joins>(tree)) {
        for (uint32_t child : {left, right}) {
            require(child < joined.size() && !joined[child], "not a tree");
            joined[child] = true;
        }
        joined.push_back(false);
    }
    require(joined.size() == 2 * literals.size() - 1, "not a tree");
    return std::get<Joins>(tree);
}

using PlainNode = std::tuple<uint32_t, uint32_t, std::vector<Sum>, std::vector<Numbers>>;

std::pair<std::optional<std::vector<PlainNode>>, uint64_t> states_of(
    const EncodingBlock& block, const Numbers& numbers, const std::vector<Sum>& weights, Sum most,
    const std::variant<uint32_t, Joins>& tree, uint64_t budget) {
    std::vector<Lit> literals = to_literals(numbers, block.inputs);
    auto is_weight = [](Sum w) { return w > 0 && w <= kLargestRecoveredWeight; };
    require(!literals.empty() && literals.size() == weights.size() && most >= 0 &&
                std::all_of(weights.begin(), weights.end(), is_weight),
            "weights out of range");
    uint64_t work = 0;
    Joins joins = to_joins(tree, block, literals, work);
    auto nodes = prove_bound(block, literals, weights, most, joins, budget, work);
    if (!nodes) return {std::nullopt, work};
    std::vector<PlainNode> plain;
    for (const SumNode& node : *nodes)
        plain.emplace_back(node.left, node.right, node.sums, from_lists(node.facts));
    return {plain, work};
}

}  // namespace

static void bind_recovery(nb::module_& m) {
    nb::class_<EncodingBlock>(m, "EncodingBlock")
        .def("__init__",
             [](EncodingBlock* self, Split& s, const Numbers& auxiliary, bool with_direct) {
                 new (self) EncodingBlock(s.layout, to_distinct_variables(auxiliary, s.layout),
                                          with_direct);
             })
        .def_ro("inputs", &EncodingBlock::inputs)
        .def_ro("names", &EncodingBlock::names)
        .def("__len__", [](const EncodingBlock& b) { return b.clauses.size(); })
        .def_prop_ro("size", [](const EncodingBlock& b) { return b.clauses.items.size(); })
        .def("clauses", [](const EncodingBlock& b) { return from_lists(b.clauses); })
        .def("shape",
             [](const EncodingBlock& b) {
                 std::vector<uint32_t> shape{b.inputs, b.clauses.size()};
                 shape.insert(shape.end(), b.clauses.starts.begin(), b.clauses.starts.end());
                 shape.insert(shape.end(), b.clauses.items.begin(), b.clauses.items.end());
                 return pack(shape);
             })
        .def("guess",
             [](const EncodingBlock& b, bool weighted, uint64_t budget, uint64_t seed) {
                 using Plain = std::tuple<Numbers, std::vector<Sum>, Sum, Sum, Numbers>;
                 uint64_t work = 0;
                 std::optional<Plain> plain;
                 if (auto found = guess_constraint(b, weighted, budget, seed, work))
                     plain.emplace(from_literals(found->literals), found->weights, found->least,
                                   found->most, from_literals(found->fixed));
                 return std::pair(plain, work);
             })
        .def("states", states_of);

    auto on_variables = [](auto call) {
        return
            [=](Split& s, const Numbers& n) { return call(s, to_distinct_variables(n, s.layout)); };
    };
    nb::class_<Split>(m, "Split")
        .def(nb::init<const Cnf&>())
        .def("take_work", [](Split& s) { return std::exchange(s.layout.work, 0); })
        .def("units", [](const Split& s) { return from_literals(s.layout.units); })
        .def("propose",
             [](Split& s, uint32_t hint) {
                 require(hint < uint32_t(Hint::kCount), "no such hint");
                 s.propose(Hint(hint));
             })
        .def("next", &Split::next)
        .def("fits", on_variables([](Split& s, const Variables& v) { return s.fits(v); }))
        .def("enclosed", on_variables([](Split& s, const Variables& v) { return s.enclosed(v); }))
        .def("satellites",
             on_variables([](Split& s, const Variables& v) { return s.satellites(v); }))
        .def("forget_tries", &Split::forget_tries)
        .def("without", on_variables([](Split& s, const Variables& v) {
                 return std::make_shared<Cnf>(s.without(v));
             }))
        .def("accept",
             [](Split& s, const EncodingBlock& b, bool firm, const Numbers& exclusive) {
                 require(*std::max_element(b.names.begin(), b.names.end()) <= s.layout.variables &&
                             b.inputs < b.variables(),
                         "a block of another formula, or an empty one");
                 return s.accept(b, firm, to_literals(exclusive, b.inputs));
             })
        .def("block_size", [](const Split& s, uint32_t v) {
            return require(v <= s.layout.variables, "variable out of range"), s.block_size(v);
        });
    m.def("likely_bits", [](const Cnf& cnf) { return from_lists(likely_bits(cnf)); });
    m.def("likely_thresholds", [](const Cnf& cnf) {
        Thresholds found = likely_thresholds(cnf);
        return std::pair(from_lists(found.implications), found.share);
    });
}

static const Bindings recovery_bindings(bind_recovery);

}  // namespace symssc::recovery
