// Exact integers of any size: a machine word while that is enough, and Python's own beyond.
#pragma once

#include <nanobind/nanobind.h>

#include <cstdint>

namespace checker {

class Integer {
public:
    Integer(int64_t value = 0) : small_(value) {}
    explicit Integer(const nanobind::object& value) {
        int overflow;
        small_ = PyLong_AsLongLongAndOverflow(value.ptr(), &overflow);
        if (overflow) large_ = value;
    }

    Integer& operator+=(const Integer& b) {
        int64_t sum;
        if (!both_small(b) || __builtin_add_overflow(small_, b.small_, &sum))
            return *this = exactly(PyNumber_Add, b);
        small_ = sum;
        return *this;
    }

    Integer& operator-=(const Integer& b) {
        int64_t difference;
        if (!both_small(b) || __builtin_sub_overflow(small_, b.small_, &difference))
            return *this = exactly(PyNumber_Subtract, b);
        small_ = difference;
        return *this;
    }

    Integer operator*(const Integer& b) const {
        int64_t product;
        if (!both_small(b) || __builtin_mul_overflow(small_, b.small_, &product))
            return exactly(PyNumber_Multiply, b);
        return product;
    }

    // Rounds up. The divisor is positive.
    Integer divided(const Integer& b) const {
        if (!both_small(b)) return (*this + b - 1).exactly(PyNumber_FloorDivide, b);
        return small_ / b.small_ + (small_ % b.small_ > 0);
    }

    friend Integer operator+(Integer a, const Integer& b) { return a += b; }
    friend Integer operator-(Integer a, const Integer& b) { return a -= b; }
    friend bool operator<(const Integer& a, const Integer& b) {
        return a.both_small(b) ? a.small_ < b.small_ : a.compares(Py_LT, b);
    }
    friend bool operator==(const Integer& a, const Integer& b) {
        return a.both_small(b) ? a.small_ == b.small_ : a.compares(Py_EQ, b);
    }
    friend bool operator>(const Integer& a, const Integer& b) { return b < a; }
    friend bool operator<=(const Integer& a, const Integer& b) { return !(b < a); }

    // Null if the value does not fit one.
    const int64_t* word() const { return large_.ptr() ? nullptr : &small_; }
    nanobind::object boxed() const { return large_.ptr() ? large_ : nanobind::int_(small_); }

private:
    bool both_small(const Integer& b) const { return !large_.ptr() && !b.large_.ptr(); }

    [[gnu::noinline]] Integer exactly(binaryfunc operation, const Integer& b) const {
        PyObject* result = operation(boxed().ptr(), b.boxed().ptr());
        if (!result) throw nanobind::python_error();
        return Integer(nanobind::steal(result));
    }

    [[gnu::noinline]] bool compares(int relation, const Integer& b) const {
        int result = PyObject_RichCompareBool(boxed().ptr(), b.boxed().ptr(), relation);
        if (result < 0) throw nanobind::python_error();
        return result;
    }

    int64_t small_;
    nanobind::object large_;  // if set, the value
};

}  // namespace checker
