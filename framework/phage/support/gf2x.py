"""Polynomials over GF(2) as integers, whose bit k is the coefficient of x^k."""


def degree(polynomial: int) -> int:
    return polynomial.bit_length() - 1


def remainder(dividend: int, divisor: int) -> int:
    while (excess := dividend.bit_length() - divisor.bit_length()) >= 0:
        dividend ^= divisor << excess
    return dividend


def times(left: int, right: int) -> int:
    product = 0
    while right:
        lowest = right & -right
        product, right = product ^ left << lowest.bit_length() - 1, right ^ lowest
    return product


def multiply(left: int, right: int, modulus: int) -> int:
    return remainder(times(left, right), modulus)


def gcd(left: int, right: int) -> int:
    while right:
        left, right = right, remainder(left, right)
    return left
