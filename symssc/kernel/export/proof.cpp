#include "export/proof.hpp"

#include <stdexcept>

namespace veripb {

namespace {

// Handing text to Python is also when it can act on a signal.
constexpr size_t kBytesAWrite = 1 << 18;

void add_part(std::string& text, std::string_view part) { text += part; }
void add_part(std::string& text, Id id) { text += std::to_string(id); }

}  // namespace

// Deletions wait for the next rule, so that those in a row share a line.
template <class... Parts>
void Proof::put(const Parts&... parts) {
    if (!erased_.empty()) buffer_.append("del id").append(erased_).append(spelling_.ending);
    erased_.clear();
    (add_part(buffer_, parts), ...);
    if (buffer_.size() >= kBytesAWrite) flush();
}

void Proof::flush() { write_(std::exchange(buffer_, {})); }

Proof::Proof(Text version, Id given, Write write)
    : write_(std::move(write)),
      is_modern_(version == "3.0"),
      is_unwatched_(!is_modern_),
      spelling_(is_modern_ ? Spelling{" ;\n", " :", " : subproof\n", "def_order"}
                           : Spelling{"\n", " ;", " ; begin\n", "pre_order"}),
      last_(given) {
    if (!is_modern_ && version != "1.2") throw std::invalid_argument("no such version of VeriPB");
    put("pseudo-Boolean proof version ", version, "\nf ", given, spelling_.ending);
}

Id Proof::rup(Text constraint) {
    is_unwatched_ = false;
    put("rup ", constraint, " ;\n");
    return ++last_;
}

Id Proof::pol(Text words) {
    put("pol ", words, spelling_.ending);
    return ++last_;
}

Id Proof::weaken(Id stronger, Text constraint) {
    if (is_modern_) put("ia ", constraint, " : ", stronger, " ;\n");
    else put("j ", stronger, " ", constraint, " ;\n");
    return ++last_;
}

Id Proof::red(Text constraint, Text witness, const Goals& goals) {
    return strengthen("red ", constraint, witness, goals);
}

Id Proof::dom(Text constraint, Text witness, const Goals& goals) {
    return strengthen("dom ", constraint, witness, goals);
}

Id Proof::red_by(Text literal, Text constraint) {
    bool is_negated = literal.substr(0, 1) == "~";
    put("red ", constraint, spelling_.before_witness, " ", literal.substr(is_negated),
        is_negated ? " -> 0" : " -> 1", spelling_.ending);
    return ++last_;
}

Id Proof::strengthen(Text rule, Text constraint, Text witness, const Goals& goals) {
    watch();
    put(rule, constraint, spelling_.before_witness, witness,
        goals.empty() ? spelling_.ending : spelling_.subproof);
    if (!goals.empty()) {
        Id negation = ++last_;
        for (const auto& [label, other] : goals) {
            put("proofgoal ", label, "\n");
            pol(std::to_string(++last_) + " " + std::to_string(other ? other : negation) + " +");
            end_goal(rup(">= 1"));
        }
        put("qed", spelling_.ending);
    }
    Text clausal = ">= 1";
    bool is_clause = constraint.size() >= clausal.size() &&
                     constraint.substr(constraint.size() - clausal.size()) == clausal;
    is_unwatched_ = !is_modern_ && !is_clause;
    return ++last_;
}

void Proof::end_goal(Id contradiction) {
    if (is_modern_) put("qed : ", contradiction, " ;\n");
    else put("c ", contradiction, "\nqed\n");
}

Id Proof::keep(Id id) {
    if (!is_modern_) put("core id ", id, spelling_.ending);
    is_unwatched_ = !is_modern_;
    return id;
}

void Proof::watch() {
    if (is_unwatched_) rup(">= 0");
}

Id Proof::renewed(Id id) {
    if (is_modern_) return id;
    Id doubled = pol(std::to_string(id) + " 2 *");
    erase(id);
    Id halved = keep(pol(std::to_string(doubled) + " 2 d"));
    erase(doubled);
    return halved;
}

void Proof::erase(Id id) { add_part(erased_ += ' ', id); }

void Proof::load_order(const std::vector<std::pair<std::string, std::string>>& terms) {
    std::string left, right, fresh, difference, variables;
    for (size_t i = 0; i < terms.size(); ++i) {
        const auto& [weight, literal] = terms[i];
        bool is_negated = literal.substr(0, 1) == "~";
        std::string place = std::to_string(i + 1);
        left += " u" + place, right += " v" + place, fresh += " w" + place;
        difference += (is_negated ? "-" : "") + weight + " u" + place + " ";
        difference += (is_negated ? "" : "-") + weight + " v" + place + " ";
        variables += " " + literal.substr(is_negated);
    }
    const char* end = spelling_.ending;
    put(spelling_.order, " order", ++orders_, "\n");
    put("vars\nleft", left, end, "right", right, end, "aux", end, "end", end);
    put("def\n", difference, ">= 0 ;\nend", end);
    put("transitivity\nvars\nfresh_right", fresh, end, "end", end);
    put("proof\nproofgoal #1\npol 1 2 + 3 +", end);
    end_goal(4);
    put("qed", end, "end", end, "end", end, "load_order order", orders_, variables, end);
}

void Proof::unload_order() { put("load_order", spelling_.ending); }

void Proof::conclude() {
    Id contradiction = rup(">= 1");
    if (!is_modern_) put("c ", contradiction, "\n");
    else
        put("output NONE ;\nconclusion UNSAT : ", contradiction,
            " ;\nend pseudo-Boolean proof ;\n");
}

}  // namespace veripb
