// The checker's formula at each point of the certificate, and VeriPB's numbers for its parts.
//
// Our checker keeps a derived literal when its reason is deleted, and VeriPB does not. So before
// any deletion, each such fact is stated as a unit clause, and those stay.
#pragma once

#include <unordered_map>

#include "export/proof.hpp"
#include "export/text.hpp"

namespace veripb {

class Ledger {
public:
    // Equal linear constraints share one number in VeriPB, by which a proof goal names them.
    struct Sharing {
        Id id;
        size_t copies;
    };
    using Held = std::pair<const Linear, Sharing>;

    explicit Ledger(Proof& proof) : proof_(&proof) {}

    // These take what VeriPB has just got, or for a constraint what it holds already.
    void add(Clause& clause, Id id);
    void add(Linear linear, Id id);
    void remove(Clause& clause);
    void forget(const std::vector<int>& numbers);
    void secure_facts();
    // Deletes the clauses that hold a fact, each of which would be a goal for every witness.
    void drop_satisfied();

    const Held& constraint(int number) const;
    // Both give 0 for what VeriPB lacks. `release` leaves the clause's deletion to the caller.
    Id id_of(const Linear& linear) const;
    Id release(const Clause& clause);
    // Gives way to a restatement, which holds these constraints and the released clauses.
    void restate(Ledger& next, const std::vector<int>& kept);

    // goals.cpp
    // A held constraint of which the same is left, if propagation may not show this one; or 0.
    Id twin(const Linear& linear);
    // Subproofs, with the clause false, for the images that are held only up to assigned literals.
    Goals goals(const std::vector<std::pair<Id, Linear>>& images, const Clause& clause);
    Goals goals(const Substitution& witness, const Clause& clause);

    Database database;

private:
    struct Hash {
        size_t operator()(const Linear& linear) const;
    };

    Proof* proof_;
    // By ascending reference. The number is 0 once the clause is gone.
    std::vector<std::pair<Reference, Id>> clauses_;
    std::vector<Id> units_, satisfied_;  // the latter are those that the database has not stored
    // By literal, the positions in `clauses_` up to `indexed_`. Many proofs never need them.
    std::vector<std::vector<uint32_t>> occurrences_;
    std::unordered_map<Linear, Sharing, Hash> constraints_;
    std::vector<Held*> numbered_;  // as the certificate numbers them; null once forgotten
    std::vector<bool> is_stated_;  // by literal
    size_t indexed_ = 0, secured_ = 0, dropped_ = 0;  // the last two count facts
    std::vector<Literal> images_;
};

}  // namespace veripb
