// A subproof assumes a constraint and refutes the formula with it, by any steps. Afterwards the
// formula is as before, so the negation is a consequence, whatever symmetry the subproof has
// broken. Its image under a symmetry of that formula is one too.
#include "rules.hpp"

namespace checker {

namespace {

// Each open subproof holds a copy of the formula.
constexpr size_t kDeepest = 300;

}  // namespace

void Rules::begin_subproof(Words& words) {
    require(outer_.size() < kDeepest, "the subproofs are nested too deeply");
    Linear assumed = read_constraint(words, database);
    outer_.push_back(
        {database, assumed.negation(), std::move(claims_), std::move(inputs_), std::move(shown)});
    claims_.clear(), inputs_.clear(), shown.clear();
    database.remembers = false;
    database.add(std::move(assumed));
}

void Rules::end_subproof(bool is_trusted) {
    require(!outer_.empty() && lemmas_.empty(), "no subproof is open");
    if (is_trusted) apply_held(true);
    require(is_trusted || finish(), "the subproof ends without a conflict");
    Outer& outer = outer_.back();
    database = std::move(outer.database);
    claims_ = std::move(outer.claims), inputs_ = std::move(outer.inputs),
    shown = std::move(outer.shown);
    lemmas_ = {std::move(outer.lemma)};
    outer_.pop_back();
}

void Rules::add_image(const Substitution& permutation) {
    require(!lemmas_.empty(), "no subproof has ended");
    require(keeps_models(permutation), "the permutation is no symmetry");
    std::vector<Literal> images = image_;
    for (auto [from, to] : permutation) images[from] = to, images[from ^ 1] = to ^ 1;
    lemmas_.push_back(lemmas_[0].under(images));
}

void Rules::add_lemmas() {
    for (Linear& lemma : std::exchange(lemmas_, {})) database.add(std::move(lemma));
}

}  // namespace checker
