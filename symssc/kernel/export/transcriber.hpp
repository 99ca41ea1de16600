// Turns a certificate's clauses and linear steps into VeriPB's rules. Python does the blocks.
#pragma once

#include <optional>

#include "export/ledger.hpp"

namespace veripb {

// No step is checked. A line that cannot be read throws std::invalid_argument.
class Transcriber {
public:
    Transcriber(Proof::Text version, Id given, Proof::Write write)
        : proof(version, given, std::move(write)), ledger(proof) {}
    Transcriber(const Transcriber&) = delete;

    // Takes whole lines, up to the end, a contradiction or a line of a kind that Python reads.
    // Returns how many bytes it took.
    size_t feed(std::string_view text);
    // At the end of the text.
    void finish();
    // After that VeriPB needs nothing more.
    bool contradictory() const;

    Proof proof;
    Ledger ledger;
    uint64_t line = 0;
    Id loaded = 0;  // parts of the input

private:
    // transcriber.cpp
    void close_step();
    void add_clause();
    void letter_step(char letter, Words& words);
    void begin_restating(Words& words);
    void restate_clause();

    // constraint_steps.cpp
    void implied(Words& words);
    void definition(Words& words);
    void derivation(Words& words);

    ClauseStep step_;
    size_t clauses_in_a_row_ = 0;  // without a witness
    std::optional<Ledger> restated_;
    std::vector<int> kept_;  // the constraints of the restatement
};

}  // namespace veripb
