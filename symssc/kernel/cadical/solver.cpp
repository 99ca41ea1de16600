#include "cadical/solver.hpp"

#include "text/lemmas.hpp"

namespace symssc {

void LemmaTracer::write_step(char kind, const std::vector<int>& clause) {
    proof += kind;
    for (int number : clause) {
        Lit literal = encode(number);
        bool is_named = variable(literal) <= names.size();
        write_binary(proof, is_named ? names[variable(literal) - 1] ^ (literal & 1) : literal);
    }
    proof += '\0';
}

void LemmaTracer::add_derived_clause(int64_t, bool, int, const std::vector<int>& clause,
                                     const std::vector<int64_t>&) {
    write_step('a', clause);
}

void LemmaTracer::delete_clause(int64_t id, bool, const std::vector<int>& clause) {
    if (!eliminated_.erase(id)) write_step('d', clause);
}

Cadical::Cadical(uint64_t seed, bool proof, bool many_calls) {
    set("seed", int(seed % 2'000'000'000));
    set("factor", 0);  // it adds no variables, so its proofs are resolution
    if (many_calls)
        for (const char* option : {"elim", "decompose", "lucky", "walk", "preprocesslight"})
            set(option, 0);
    if (proof) solver.connect_proof_tracer(&tracer, false);
    solver.connect_terminator(this);
}

void Cadical::load(const Cnf& cnf) {
    solver.resize(int(cnf.variables));
    for (uint32_t c = 0; c < cnf.clauses.size(); ++c) {
        for (Lit literal : cnf.clauses[c]) solver.add(decode(literal));
        solver.add(0);
    }
}

std::optional<bool> Cadical::solve(const std::vector<int>& assumptions, int conflicts,
                                   bool is_stoppable) {
    is_stoppable_ = is_stoppable;
    for (int literal : assumptions) solver.assume(literal);
    solver.limit("conflicts", conflicts);
    int status = solver.solve();
    return status ? std::optional(status == CaDiCaL::SATISFIABLE) : std::nullopt;
}

void Cadical::stop_eliminating() {
    for (const char* option : {"elim", "fastelim", "decompose", "sweep"}) set(option, 0);
    set("restoreall", 2);
    solver.propagate();
    set("restoreall", 0);
}

Point Cadical::model(uint32_t variables) {
    Point point(variables + 1);
    for (int v = std::min(int(variables), solver.vars()); v; --v) point[v] = solver.val(v) > 0;
    return point;
}

}  // namespace symssc
