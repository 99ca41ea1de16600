#include "text/lemmas.hpp"

#include <stdexcept>

namespace symssc {

LemmaRewriter::LemmaRewriter(const Numbering& numbering, const std::vector<Lit>& cube)
    : numbering_(numbering) {
    for (Lit literal : cube) numbering.write(suffix_, literal ^ 1);
    suffix_ += "0\n";
}

std::string LemmaRewriter::feed(std::string_view chunk) {
    std::string text;
    for (char byte : chunk) {
        if (refuted) break;
        if (!kind_) {
            if (byte != 'a' && byte != 'd') throw std::invalid_argument("not a binary DRAT proof");
            kind_ = byte;
            continue;
        }
        number_ |= uint64_t(byte & 127) << shift_;
        shift_ += 7;
        if (shift_ > 35 || number_ >> 30) throw std::invalid_argument("literal out of range");
        if (byte & 128) continue;
        if (number_ == 1) throw std::invalid_argument("literal out of range");
        if (number_) clause_.push_back(Lit(number_));
        else finish_step(text);
        number_ = shift_ = 0;
    }
    return text;
}

void LemmaRewriter::finish_step(std::string& text) {
    uint64_t hash = 0;
    for (Lit literal : clause_) hash += mix(literal);
    if (kind_ == 'a' && clause_.empty()) {
        refuted = true;
    } else if (verbatim) {
        if (kind_ == 'd') text += "d ";
        for (Lit literal : clause_) numbering_.write(text, literal);
        text += suffix_;
    } else if (kind_ == 'a') {
        size_t start = text.size();
        for (Lit literal : clause_) numbering_.write(text, literal);
        alive_.emplace(hash, text.substr(start));
        text += suffix_;
    } else if (auto found = alive_.find(hash); found != alive_.end() && clause_.size() > 2) {
        // Short lemmas stay: one may be the reason for a literal that the solver keeps as a fact.
        text.append("d ").append(found->second).append(suffix_);
        alive_.erase(found);
    }
    clause_.clear();
    kind_ = 0;
}

std::string LemmaRewriter::forget() {
    std::string text;
    for (const auto& lemma : alive_) text.append("d ").append(lemma.second).append(suffix_);
    alive_.clear();
    return text;
}

}  // namespace symssc
