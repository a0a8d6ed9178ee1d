"""Conway polynomials, from their definition. Coefficients run from the constant term up."""

import functools
import itertools

Polynomial = tuple[int, ...]


def prime_factors(n: int) -> list[int]:
    """Each once, ascending."""
    factors = []
    p = 2
    while p * p <= n:
        if n % p == 0:
            factors.append(p)
            while n % p == 0:
                n //= p
        p += 1
    return factors + [n] * (n > 1)


def is_prime(n: int) -> bool:
    """By Miller and Rabin's test, which these bases make certain far beyond 2^64."""
    bases = 2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37
    if n < 2 or any(n % base == 0 for base in bases):
        return n in bases
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    odd = (n - 1) >> twos
    return all(pow(base, odd, n) == 1 or any(pow(base, odd << i, n) == n - 1 for i in range(twos)) for base in bases)


def characteristic(q: int) -> int | None:
    """The prime of which q is a power, if there is one."""
    for degree in range(1, q.bit_length() if q > 0 else 0):
        root = 0
        for bit in reversed(range(q.bit_length() // degree + 1)):
            if (root | 1 << bit) ** degree <= q:
                root |= 1 << bit
        if root**degree == q and is_prime(root):
            return root
    return None


def multiply(a: Polynomial, b: Polynomial, modulus: Polynomial, p: int) -> Polynomial:
    """The product modulo a monic polynomial, with as many coefficients as its degree."""
    degree = len(modulus) - 1
    product = [0] * (len(a) + len(b) + degree)
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            product[i + j] += x * y
    for top in reversed(range(degree, len(product))):
        lead = product[top] % p
        if lead:
            for j, y in enumerate(modulus):
                product[top - degree + j] -= lead * y
    return tuple(x % p for x in product[:degree])


def _power_of_x(exponent: int, modulus: Polynomial, p: int) -> Polynomial:
    result: Polynomial = (1,)
    for bit in bin(exponent)[2:]:
        result = multiply(result, result, modulus, p)
        if bit == "1":
            result = multiply(result, (0, 1), modulus, p)
    return result


def _is_root(x: Polynomial, of: Polynomial, modulus: Polynomial, p: int) -> bool:
    value: Polynomial = (0,)
    for coefficient in reversed(of):
        value = multiply(value, x, modulus, p)
        value = ((value[0] + coefficient) % p, *value[1:])
    return not any(value)


@functools.cache
def conway(p: int, m: int) -> Polynomial:
    """The least primitive polynomial of degree m that is compatible with those of the subfields."""
    order = p**m - 1
    one = (1,) + (0,) * (m - 1)
    for digits in itertools.product(range(p), repeat=m):
        f = (*((-1) ** (m - i) * digits[m - 1 - i] % p for i in range(m)), 1)
        if (
            all(_is_root(_power_of_x(order // (p**d - 1), f, p), conway(p, d), f, p)
                for d in range(1, m) if m % d == 0)
            and _power_of_x(order, f, p) == one
            and all(_power_of_x(order // r, f, p) != one for r in prime_factors(order))
        ):
            return f
    raise ValueError(f"{p} is not a prime")
