// The conditions that map the formula: by a witness, or by the permutations of lex-leaders.
#include <set>

#include "clause_set.hpp"
#include "rules.hpp"

namespace checker {

namespace {

// An image is often a stored clause but for false literals, which propagation is slow to find.
// Listing such clauses pays once a step has needed this many propagations.
constexpr size_t kPropagationsBeforeListing = 8;

// What is left of the stored clauses that lose a literal to the assumptions.
ClauseSet shortened_clauses(Database& database) {
    ClauseSet shortened;
    Clause clause;
    for (Reference stored : database.clauses_with(database.assumed_false())) {
        database.read(stored, clause);
        if (database.shorten(clause)) shortened.insert(clause.data(), clause.size());
    }
    return shortened;
}

}  // namespace

// Whether the images of the formula and of one more clause follow under the assumptions.
// A variable that the substitution names twice takes its last image.
bool Rules::images_hold(const Substitution& substitution, const Clause& extra) {
    while (image_.size() < database.literal_count()) image_.push_back(Literal(image_.size()));
    for (auto [from, to] : substitution) image_[from] = to, image_[from ^ 1] = to ^ 1;
    Clause stored, mapped;
    std::optional<ClauseSet> shortened;
    size_t propagations = 0;
    auto image_holds = [&](const Clause& clause) {
        mapped.clear();
        for (Literal l : clause) {
            if (image_[l] == kTrue) return true;
            if (image_[l] != kFalse) mapped.push_back(image_[l]);
        }
        if (database.has(mapped)) return true;
        if (shortened && database.shorten(mapped) && shortened->contains(mapped)) return true;
        // The list would not say what was needed.
        if (++propagations == kPropagationsBeforeListing && !database.backwards())
            shortened = shortened_clauses(database);
        return database.implies(mapped);
    };
    // All are listed first, since checking an image makes more of the formula needed.
    std::vector<Literal> changed, facts;
    for (auto move : substitution) {
        for (Literal l : {move.first, move.first ^ 1}) {
            if (image_[l] != kTrue) changed.push_back(l);
            if (database.must_keep_fact(l)) facts.push_back(l);
        }
    }
    std::vector<Reference> clauses = database.clauses_with(changed);
    for (Reference pair : database.unmatched_pairs(changed, image_)) clauses.push_back(pair);
    std::vector<int> constraints = database.changed_constraints(changed, image_);

    bool ok = image_holds(extra);
    // If the facts' images hold, so do those of the clauses that were left out for holding one.
    for (Literal l : facts) ok = ok && image_holds({l});
    for (Reference clause : clauses) {
        database.read(clause, stored);
        ok = ok && image_holds(stored);
    }
    for (int number : constraints) {
        Linear image = database.constraint(number).under(image_);
        ok = ok && (database.has(image) || database.implies(image));
    }
    for (auto move : substitution)
        image_[move.first] = move.first, image_[move.first ^ 1] = move.first ^ 1;
    return ok;
}

bool Rules::keeps_models(const Substitution& substitution) {
    report_progress(substitution.size());
    return images_hold(substitution, {kTrue});
}

void Rules::add_leaders(const std::vector<Substitution>& permutations,
                        std::vector<std::vector<Clause>> clauses) {
    require(permutations.size() + 1 == clauses.size(), "expected clauses for each permutation");
    size_t changes = database.changes();
    std::vector<std::pair<size_t, Reference>> added;
    for (size_t p = 0; p < clauses.size(); ++p)
        for (Clause& clause : clauses[p]) added.emplace_back(p, database.add(clause));
    claim(changes, [this, permutations, added] {
        std::set<size_t> used;
        for (auto [p, clause] : added)
            if (database.is_needed(clause)) used.insert(p);
        if (used.erase(permutations.size()))
            for (size_t p = 0; p < permutations.size(); ++p) used.insert(p);
        // The best model is one of the needed part, so that must hold its own images.
        uint64_t count;
        do {
            count = database.needed_count();
            for (size_t p : used)
                if (!keeps_models(permutations[p])) return false;
        } while (count != database.needed_count());
        return true;
    });
}

}  // namespace checker
