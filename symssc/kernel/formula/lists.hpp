// Many short lists in one array.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "signals.hpp"

namespace symssc {

struct Span {
    const uint32_t* first;
    const uint32_t* last;

    Span(const uint32_t* from, const uint32_t* to) : first(from), last(to) {}
    Span(const std::vector<uint32_t>& all) : first(all.data()), last(first + all.size()) {}
    const uint32_t* begin() const { return first; }
    const uint32_t* end() const { return last; }
    uint32_t size() const { return uint32_t(last - first); }
    bool empty() const { return first == last; }
    uint32_t operator[](size_t i) const { return assert(i < size()), first[i]; }
};

struct Lists {
    std::vector<uint32_t> starts{0};
    std::vector<uint32_t> items;

    uint32_t size() const { return uint32_t(starts.size() - 1); }
    Span operator[](size_t i) const {
        return {items.data() + starts[i], items.data() + starts[i + 1]};
    }
    void close() { starts.push_back(uint32_t(items.size())); }
    void append(Span list) {
        items.insert(items.end(), list.begin(), list.end());
        close();
    }

    // `entries(add)` calls add(list, item) for each entry. It runs twice: to count, then to fill.
    template <class Entries>
    static Lists gather(size_t count, Entries entries) {
        Lists lists;
        lists.starts.assign(count + 2, 0);
        entries([&](uint32_t list, uint32_t) { ++lists.starts[list + 2]; });
        for (size_t i = 2; i < count + 2; ++i) lists.starts[i] += lists.starts[i - 1];
        lists.items.resize(lists.starts.back());
        entries(
            [&](uint32_t list, uint32_t item) { lists.items[lists.starts[list + 1]++] = item; });
        lists.starts.pop_back();
        return lists;
    }

    // For each item below `count`, the lists that hold it.
    Lists inverse(size_t count) const {
        return gather(count, [&](auto add) {
            for (uint32_t list = 0; list < size(); ++list) {
                heed_signals();
                for (uint32_t item : (*this)[list]) add(item, list);
            }
        });
    }
};

// A set of small integers that is emptied in constant time.
class Marks {
public:
    explicit Marks(size_t size) : stamps_(size, 0) {}
    void clear() {
        heed_signals();  // most long searches come by here
        if (++now_ != 0) return;
        stamps_.assign(stamps_.size(), 0);
        now_ = 1;
    }
    void assign(Span items) {
        clear();
        for (uint32_t item : items) add(item);
    }
    bool has(size_t item) const { return stamps_[item] == now_; }
    // Returns whether the item is new.
    bool add(size_t item) {
        bool fresh = !has(item);
        stamps_[item] = now_;
        return fresh;
    }

private:
    std::vector<uint32_t> stamps_;
    uint32_t now_ = 1;
};

class UnionFind {
public:
    explicit UnionFind(size_t size) : parent_(size), size_(size, 1) {
        for (size_t i = 0; i < size; ++i) parent_[i] = uint32_t(i);
    }
    uint32_t find(uint32_t item) {
        while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
        return item;
    }
    uint32_t size(uint32_t item) { return size_[find(item)]; }
    // Returns whether two classes became one.
    bool unite(uint32_t a, uint32_t b) {
        a = find(a), b = find(b);
        if (a == b) return false;
        if (size_[a] < size_[b]) std::swap(a, b);
        parent_[b] = a;
        size_[a] += size_[b];
        return true;
    }

private:
    std::vector<uint32_t> parent_, size_;
};

}  // namespace symssc
