// Turns a certificate's lines of clauses into VeriPB's rules. Python does all other lines.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "export/clause_table.hpp"

namespace symssc {

constexpr int kMaxCertificateVariable = (1 << 30) - 1, kTrueImage = kMaxCertificateVariable + 1;

// A line that cannot be read throws std::invalid_argument.
class Transcriber {
public:
    // The two formats differ in what precedes a witness, and in what ends a rule.
    Transcriber(std::string before_witness, std::string ending)
        : before_witness_(std::move(before_witness)), ending_(std::move(ending)) {}

    // Goes on from `at` and appends to `output`, up to the end, a contradiction, or what Python
    // must see to, which it returns: 'l' a line of another kind, 'd' a deletion while there are
    // more than `secured` facts, or 'w' a step with a witness, if `holds_witnesses`.
    char feed(std::string_view text, size_t& at, size_t secured, bool holds_witnesses,
              std::string& output);

    // Between these two the lines are implied clauses, and then no others are held.
    // The second returns the numbers of those that are left behind.
    void begin_restating();
    std::vector<uint64_t> end_restating();

    ClauseTable table;
    uint64_t last_id = 0, line = 1;
    bool is_open = false;  // a step has begun
    // The last step. Its witness sends variables to literals, or to kTrueImage or its negative.
    std::vector<int> clause;
    std::map<int, int> witness;

private:
    bool close(bool holds_witnesses, std::string& output);
    void read_witness(size_t first);
    void write_clause(bool is_implied, std::string& output);
    void write_deletions(std::string& output);

    std::string before_witness_, ending_;
    std::optional<ClauseTable> replaced_;
    bool is_deletion_ = false;
    std::vector<int> numbers_;
    std::vector<uint64_t> deleted_;
};

}  // namespace symssc
