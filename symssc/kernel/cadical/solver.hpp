// Biere's CaDiCaL, with its proof in memory and a way to stop it from another thread.
#pragma once

#include <atomic>
#include <cadical.hpp>
#include <optional>
#include <string>
#include <tracer.hpp>
#include <unordered_set>

#include "formula/cnf.hpp"

namespace symssc {

// Writes the lemmas as binary DRAT. Each follows by propagation from the clauses that were added.
class LemmaTracer : public CaDiCaL::Tracer {
public:
    void add_derived_clause(int64_t, bool, int, const std::vector<int>& clause,
                            const std::vector<int64_t>&) override;
    // A later call may put an eliminated clause back, which DRAT cannot say. So it stays.
    void weaken_minus(int64_t id, const std::vector<int>&) override { eliminated_.insert(id); }
    void delete_clause(int64_t id, bool, const std::vector<int>& clause) override;

    std::string proof;
    std::vector<Lit> names;  // if any, what the proof calls each variable

private:
    void write_step(char kind, const std::vector<int>& clause);

    std::unordered_set<int64_t> eliminated_;
};

class Cadical : CaDiCaL::Terminator {
public:
    // With `many_calls`, it does without what pays only in one long search.
    Cadical(uint64_t seed, bool proof, bool many_calls);
    ~Cadical() override { solver.disconnect_proof_tracer(&tracer); }  // or it would delete it

    void load(const Cnf& cnf);
    // Empty if the conflicts have run out, or if it is stoppable and has been stopped.
    std::optional<bool> solve(const std::vector<int>& assumptions, int conflicts,
                              bool is_stoppable = false);
    // Puts back the variables that it has eliminated, which a propagator cannot observe.
    void stop_eliminating();
    Point model(uint32_t variables);
    int64_t count(const char* statistic) const;
    // CaDiCaL's own `set` works only before the first clause.
    void set(const char* option, int value);

    LemmaTracer tracer;
    CaDiCaL::Solver solver;
    std::atomic<bool> is_stopped{false};
    // In a call that has released the GIL, and for good once such a call has thrown.
    bool is_busy = false;

private:
    bool terminate() override { return is_stoppable_ && is_stopped; }

    bool is_stoppable_ = false;
};

}  // namespace symssc
