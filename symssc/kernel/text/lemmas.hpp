// Rewrites a CDCL solver's proof about the formula under a cube as steps about the whole formula.
#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

#include "formula/numbering.hpp"

namespace symssc {

inline void write_binary(std::string& proof, Lit literal) {
    for (; literal > 127; literal >>= 7) proof += char(literal | 128);
    proof += char(literal);
}

// Each lemma gains the negated cube. Deletions are kept only for the solver's own lemmas, because
// the solver saw shortened copies of the other clauses, and because other parts still need them.
class LemmaRewriter {
public:
    LemmaRewriter(const Numbering& numbering, const std::vector<Lit>& cube);

    // Takes the next piece of a binary DRAT proof, cut anywhere, and returns DSR text.
    std::string feed(std::string_view chunk);
    // Deletions of the lemmas that are still alive.
    std::string forget();

    bool verbatim = false;  // keep every deletion: the solver saw the input, and nothing follows
    bool refuted = false;   // the solver derived its empty clause; what follows is dropped

private:
    void finish_step(std::string& text);

    const Numbering& numbering_;
    std::string suffix_;
    std::unordered_multimap<uint64_t, std::string> alive_;
    std::vector<Lit> clause_;
    char kind_ = 0;
    uint64_t number_ = 0;
    unsigned shift_ = 0;
};

}  // namespace symssc
