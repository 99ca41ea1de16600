// Reading and writing DIMACS and proofs.
#include <algorithm>

#include "bindings/module.hpp"
#include "text/lemmas.hpp"
#include "text/scanner.hpp"

namespace symssc {

namespace {

std::string_view view(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

nb::bytes as_bytes(const std::string& text) { return nb::bytes(text.data(), text.size()); }

// These variables get inner numbers too, though no clause may hold them.
std::pair<SharedCnf, Numbering> renumbered_with(Cnf cnf, uint32_t top, const Numbers& variables) {
    std::vector<Lit> extra = to_literals(variables, kMaxVariables);
    require(cnf.clauses.items.size() + extra.size() < UINT32_MAX, "too many literals");
    for (Lit literal : extra) cnf.variables = std::max(cnf.variables, variable(literal));
    cnf.clauses.append(extra);
    auto result = renumbered(std::move(cnf), top);
    Lists& clauses = result.first->clauses;
    clauses.starts.pop_back();
    clauses.items.resize(clauses.starts.back());
    return result;
}

}  // namespace

static void bind_text(nb::module_& m) {
    nb::class_<Scanner>(m, "Scanner")
        .def("__init__",
             [](Scanner* self, uint32_t variables, uint32_t token, uint32_t literals) {
                 require(variables <= kMaxVariables && literals <= INT32_MAX, "limit out of range");
                 new (self) Scanner(variables, token, literals);
             })
        .def("feed", [](Scanner& s, nb::bytes chunk) { s.feed(view(chunk)); })
        .def("close_last_clause", &Scanner::close_last_clause)
        .def("drop_final_zeros", &Scanner::drop_final_zeros)
        .def("close_at_line_ends", &Scanner::close_at_line_ends)
        .def("take",
             [](Scanner& s, uint32_t top, const Numbers& variables) {
                 return renumbered_with(s.take(), top, variables);
             })
        .def("constraints",
             [](Scanner& s) {
                 nb::list all;
                 for (const Scanner::Constraint& c : s.constraints)
                     all.append(nb::make_tuple(c.kind, c.line, as_bytes(c.numbers), c.literals));
                 return all;
             })
        .def("directives",
             [](Scanner& s) {
                 nb::list all;
                 for (const auto& [line, text] : s.directives)
                     all.append(nb::make_tuple(line, as_bytes(text)));
                 return all;
             })
        .def_prop_ro("lacks_bound", &Scanner::lacks_bound)
        .def_prop_ro("clause_count", &Scanner::clause_count)
        .def_prop_ro("open_line_count", &Scanner::open_line_count)
        .def_prop_ro("first_empty_line", &Scanner::first_empty_line)
        .def_prop_ro("header", [](Scanner& s) { return as_bytes(s.header); })
        .def_prop_ro("fault_text", [](Scanner& s) { return as_bytes(s.fault_text); })
        .def_ro("fault", &Scanner::fault)
        .def_ro("line", &Scanner::line)
        .def_ro("header_line", &Scanner::header_line)
        .def_ro("last_literal_line", &Scanner::last_literal_line)
        .def_ro("top_variable", &Scanner::top_variable)
        .def_ro("top_variable_line", &Scanner::top_variable_line);

    m.def("renumbered_with", [](const Cnf& f, uint32_t top, const Numbers& variables) {
        Cnf copy(f.variables);  // without the index, which is of the old numbers
        copy.clauses = f.clauses;
        return renumbered_with(std::move(copy), top, variables);
    });

    nb::class_<Numbering>(m, "Numbering")
        .def_prop_ro("top", &Numbering::top)
        .def("__getstate__", [](const Numbering& n) { return std::pair(pack(n.names()), n.top()); })
        .def("__setstate__",
             [](Numbering& n, const std::pair<nb::bytes, uint32_t>& state) {
                 std::vector<uint32_t> names = unpack<uint32_t>(state.first);
                 require(state.second <= kMaxVariables, "too many variables");
                 for (size_t i = 0; i < names.size(); ++i)
                     require(names[i] > (i ? names[i - 1] : 0) && names[i] <= state.second,
                             "names out of order");
                 new (&n) Numbering(std::move(names), state.second);
             })
        .def("outer",
             [](const Numbering& n, const Numbers& inner) {
                 Numbers outer;
                 for (Lit literal : to_literals(inner, kMaxVariables))
                     outer.push_back(n.outer(literal));
                 return outer;
             })
        .def("inner",
             [](const Numbering& n, const Numbers& outer) {
                 Numbers inner;
                 for (Lit literal : to_literals(outer, kMaxVariables)) {
                     auto at =
                         std::lower_bound(n.names().begin(), n.names().end(), variable(literal));
                     bool occurs = at != n.names().end() && *at == variable(literal);
                     int number = occurs ? int(at - n.names().begin()) + 1 : 0;
                     inner.push_back(literal & 1 ? -number : number);
                 }
                 return inner;
             })
        .def("text",
             [](const Numbering& n, const Numbers& inner) {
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
        .def(
            "__init__",
            [](LemmaRewriter* self, const Numbering& n, const Numbers& cube) {
                new (self) LemmaRewriter(n, to_literals(cube, kMaxVariables));
            },
            nb::keep_alive<1, 2>())
        .def("feed", [](LemmaRewriter& r, nb::bytes chunk) { return r.feed(view(chunk)); })
        .def("forget", &LemmaRewriter::forget)
        .def_rw("verbatim", &LemmaRewriter::verbatim);
}

static const Bindings text_bindings(bind_text);

}  // namespace symssc
