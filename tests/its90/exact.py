"""The scale in 40-digit arithmetic, written out from its text. Shares nothing with sprtcal."""

import mpmath

mp = mpmath.mp.clone()
mp.dps = 40


def numbers(text):
    return [mp.mpf(number) for number in text.split()]


A = numbers("""-2.13534729 3.18324720 -1.80143597 0.71727204 0.50344027 -0.61899395 -0.05332322
    0.28021362 0.10715224 -0.29302865 0.04459872 0.11868632 -0.05248134""")
C = numbers("""2.78157254 1.64650916 -0.13714390 -0.00649767 -0.00234444 0.00511868 0.00187982
    -0.00204472 -0.00046122 0.00045724""")
TPW_K, MIDDLE_K, ALUMINIUM_K = numbers("273.16 754.15 933.473")


def low(t90_k):
    u = (mp.log(t90_k / TPW_K) + 1.5) / 1.5
    return mp.exp(mp.fsum(a * u**i for i, a in enumerate(A)))


def high(t90_k):
    u = (t90_k - MIDDLE_K) / 481
    return mp.fsum(c * u**i for i, c in enumerate(C))


def function_for(subrange, t90_k):
    """Return the reference function that holds at a temperature inside the subrange."""
    return low if subrange < 5 or (subrange == 5 and t90_k < 273.16) else high


def terms(subrange, w, w_aluminium=None):
    x, log = w - 1, mp.log(w)
    if subrange == 6:
        return {"a": x, "b": x**2, "c": x**3, "d": max(w - w_aluminium, 0) ** 2}
    square = {"a": x, "b": x**2}
    return {
        1: square | {"c1": log**3, "c2": log**4, "c3": log**5, "c4": log**6, "c5": log**7},
        2: square | {"c1": log, "c2": log**2, "c3": log**3},
        3: square | {"c1": log**2},
        4: {"a": x, "b": x * log},
        5: square,
        7: square | {"c": x**3},
        8: square,
        9: square,
        10: {"a": x},
        11: {"a": x},
    }[subrange]


class Thermometer:
    def __init__(self, subrange, coefficients):
        self.subrange, self.coefficients = subrange, coefficients
        self.w_aluminium = None
        if subrange == 6:
            self.w_aluminium = Thermometer(7, coefficients).ratio(ALUMINIUM_K)

    def delta(self, w):
        values = terms(self.subrange, mp.mpf(w), self.w_aluminium)
        return mp.fsum(self.coefficients[name] * value for name, value in values.items())

    def ratio(self, t90_k):
        wr = function_for(self.subrange, t90_k)(mp.mpf(t90_k))
        return mp.findroot(lambda w: w - self.delta(w) - wr, (wr + 0.0005, wr + 0.0004))

    def temperature(self, w):
        wr = mp.mpf(w) - self.delta(w)
        guess_k = 273.16 + 260 * (wr - 1) if wr > 0.05 else 80 * wr**0.25
        function = function_for(self.subrange, guess_k)
        return mp.findroot(lambda t90_k: function(t90_k) - wr, (guess_k, guess_k + 0.1))
