// The subproofs that VeriPB cannot find by itself. Our checker takes a constraint as present if the
// same is left of it as of a stored one, once the assigned literals are substituted.
#include "export/ledger.hpp"

namespace veripb {

namespace {

// By adding literal axioms and saturating. VeriPB raises no goal for an image that follows so.
bool implies(const Linear& first, const Linear& second) {
    Integer left = first.bound;
    for (const Term& term : first.terms) {
        auto match =
            std::lower_bound(second.terms.begin(), second.terms.end(), Term{term.literal, 0});
        bool matches = match != second.terms.end() && match->literal == term.literal;
        Integer kept = matches ? match->weight : 0;
        if (kept < term.weight && kept < second.bound) left -= term.weight - kept;
    }
    return second.bound <= left;
}

}  // namespace

Id Ledger::twin(const Linear& linear) {
    Linear rest = database.shortened(linear);
    if (rest.bound <= 0 || rest.slack() <= 0 || rest.is_clause()) return 0;
    if (Id id = id_of(rest); id || !database.level()) return id;
    for (int number : database.constraints_with({rest.terms[0].literal})) {
        const auto& [held, sharing] = constraint(number);
        if (held.terms.size() >= rest.terms.size() && database.shortened(held) == rest)
            return sharing.id;
    }
    return 0;
}

Goals Ledger::goals(const std::vector<std::pair<Id, Linear>>& images, const Clause& clause) {
    Goals goals;
    if (images.empty()) return goals;
    secure_facts();
    size_t before = database.level();
    if (!database.refute(clause))
        for (const auto& [original, image] : images)
            if (Id other = id_of(image) ? 0 : twin(image))
                goals.emplace_back(std::to_string(original), other);
    database.backtrack(before);
    return goals;
}

// Naming a goal that VeriPB has not raised is an error, so those are left out.
Goals Ledger::goals(const Substitution& witness, const Clause& clause) {
    while (images_.size() < database.literal_count()) images_.push_back(Literal(images_.size()));
    Clause moved;
    for (auto [from, to] : witness) {
        images_[from] = to, images_[from ^ 1] = to ^ 1;
        moved.insert(moved.end(), {from, from ^ 1});
    }
    std::vector<std::pair<Id, Linear>> raised;
    for (int number : database.constraints_with(moved)) {
        const auto& [linear, sharing] = constraint(number);
        Linear image = linear.under(images_);
        if (!id_of(image) && !implies(linear, image))
            raised.emplace_back(sharing.id, std::move(image));
    }
    for (Literal l : moved) images_[l] = l;
    std::sort(raised.begin(), raised.end());
    raised.erase(std::unique(raised.begin(), raised.end()), raised.end());
    return goals(raised, clause);
}

}  // namespace veripb
