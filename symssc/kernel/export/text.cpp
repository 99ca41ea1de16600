#include "export/text.hpp"

#include <map>

namespace veripb {

namespace {

constexpr int kDigitsAWord = 18;
constexpr int64_t kWordScale = 1'000'000'000'000'000'000;

void append_word(std::string& text, int64_t word) {
    char digits[20];
    text.append(digits, std::to_chars(digits, digits + sizeof digits, word).ptr);
}

}  // namespace

// Python itself refuses to print a number of over 4,300 digits.
void append(std::string& text, const Integer& number) {
    if (number.word()) return append_word(text, *number.word());
    if (number < 0) return append(text += '-', 0 - number);
    std::vector<int64_t> lower;
    Integer rest = number;
    while (!rest.word()) {
        Integer high = (rest + 1).divided(kWordScale) - 1;
        lower.push_back(*(rest - high * kWordScale).word());
        rest = high;
    }
    append_word(text, *rest.word());
    for (; !lower.empty(); lower.pop_back()) {
        std::string digits = std::to_string(lower.back());
        text.append(kDigitsAWord - digits.size(), '0') += digits;
    }
}

void append(std::string& text, const Database& names, Literal literal) {
    if (literal <= kFalse) return append_word(text, literal == kTrue);
    append_word(text += literal & 1 ? "~x" : "x", names.name(literal & ~1u));
}

std::string spelled(const Database& names, Literal literal) {
    std::string text;
    append(text, names, literal);
    return text;
}

std::string spelled(const Database& names, const Clause& clause) {
    std::string text;
    for (Literal l : clause) {
        append(text += "1 ", names, l);
        text += ' ';
    }
    return text += ">= 1";
}

std::string spelled(const Database& names, const Linear& linear) {
    std::string text;
    for (const Term& term : linear.terms) {
        append(text, term.weight);
        append(text += ' ', names, term.literal);
        text += ' ';
    }
    // The Python VeriPB cuts a lower bound to 32 bits, unless the constraint repeats a variable.
    bool repeats = linear.bound < INT32_MIN;
    if (repeats) text += std::string("1 ") + kUnused + " 1 ~" + kUnused + " ";
    append(text += ">= ", linear.bound + repeats);
    return text;
}

std::string spelled(const Database& names, const Substitution& witness) {
    std::map<Literal, Literal> images;
    for (auto [from, to] : witness) images[from & ~1u] = to ^ (from & 1);
    std::string text;
    for (auto [variable, image] : images) {
        append(text += ' ', names, variable);
        append(text += " -> ", names, image);
    }
    return text;
}

}  // namespace veripb
