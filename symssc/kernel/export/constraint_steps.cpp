// The steps that add linear constraints: k, t and a.
#include "export/transcriber.hpp"

namespace veripb {

namespace {

// The words of an `a` line as those of `pol`, and their result.
class Sum {
public:
    Sum(Ledger& ledger, Proof& proof) : ledger_(ledger), proof_(proof) {}

    Linear read(Words& words) {
        while (!words.ended()) read_word(words);
        require(stack_.size() == 1, "the words must leave one constraint");
        top().normalise();
        polish.pop_back();
        return std::move(top());
    }

    std::string polish;
    std::vector<Id> helpers;  // what had to be added for the words

private:
    struct Operand {
        Linear linear;
        size_t start;  // of its words
    };

    Linear& top() {
        require(!stack_.empty(), "an operation lacks an operand");
        return stack_.back().linear;
    }

    Linear pop() {
        Linear last = std::move(top());
        stack_.pop_back();
        return last;
    }

    void push(Linear linear, const std::string& word) {
        stack_.push_back({std::move(linear), polish.size()});
        polish.append(word) += ' ';
    }

    void push_implied(Linear linear) {
        linear.normalise();
        helpers.push_back(proof_.rup(spelled(ledger_.database, linear)));
        push(std::move(linear), std::to_string(helpers.back()));
    }

    Integer read_factor(Words& words, const char* operation) {
        Integer factor = read_positive(words);
        append(polish, factor);
        polish += operation;
        return factor;
    }

    // Checkers differ in how they round a trivial constraint, so such a one is stated instead.
    void after_rounding() {
        if (top().bound > 0) return;
        polish.resize(stack_.back().start);
        push_implied(pop());
    }

    void read_word(Words& words) {
        Database& database = ledger_.database;
        if (words.take('+')) {
            Linear last = pop();
            top().add(std::move(last));
            polish += "+ ";
        } else if (words.take('*')) {
            top().multiply(read_factor(words, " * "));
        } else if (words.take('/')) {
            top().divide(read_factor(words, " d "));
            after_rounding();
        } else if (words.take('s')) {
            top().saturate();
            polish += "s ";
            after_rounding();
        } else if (words.take('x')) {
            Literal l = database.literal(words.number());
            push({{{l, 1}}, 0}, spelled(database, l));
        } else if (words.take('(')) {
            push_implied(Linear::of_clause(read_bracketed(words, database)));
        } else {
            const auto& [linear, sharing] = ledger_.constraint(words.number());
            push(linear, std::to_string(sharing.id));
        }
    }

    Ledger& ledger_;
    Proof& proof_;
    std::vector<Operand> stack_;
};

}  // namespace

void Transcriber::implied(Words& words) {
    Linear linear = read_constraint(words, ledger.database);
    ledger.secure_facts();
    Id id = ledger.id_of(linear);
    if (!id) {
        std::string text = spelled(ledger.database, linear);
        // Format 1.2 has no proof by contradiction, but a witness need not change anything.
        std::string idle = std::string(" ") + kUnused + " -> 0";
        Id twin = ledger.twin(linear);
        id = proof.keep(twin ? proof.red(text, idle, {{"#1", twin}}) : proof.rup(text));
    }
    ledger.add(std::move(linear), id);
}

void Transcriber::definition(Words& words) {
    Database& database = ledger.database;
    Literal defined = database.literal(words.number());
    Linear linear = read_constraint(words, database);
    for (Literal condition : {defined, defined ^ 1}) {
        Linear half = (condition == defined ? linear : linear.negation()).if_true(condition);
        Id id = ledger.id_of(half);
        if (!id)
            id =
                proof.keep(proof.red_by(spelled(database, condition ^ 1), spelled(database, half)));
        ledger.add(std::move(half), id);
    }
}

void Transcriber::derivation(Words& words) {
    Words operands = words.up_to('=');
    Linear linear = read_constraint(words, ledger.database);
    if (Id id = ledger.id_of(linear)) return ledger.add(std::move(linear), id);
    if (linear.bound <= 0) return ledger.add(linear, proof.rup(spelled(ledger.database, linear)));
    Sum sum(ledger, proof);
    Linear result = sum.read(operands);
    Id id = proof.pol(sum.polish);
    if (Clause empty; result.slack() < 0) return ledger.add(empty, id);
    if (!(result == linear)) {
        sum.helpers.push_back(id);
        id = proof.weaken(id, spelled(ledger.database, linear));
    }
    ledger.add(std::move(linear), proof.keep(id));
    for (Id helper : sum.helpers) proof.erase(helper);
}

}  // namespace veripb
