"""Each subrange's deviation function written out, from the terms that also compute it."""

import re
from collections.abc import Callable

from sprtcal.its90._subranges import SUBRANGES, Term

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def equation(subrange: int) -> str:
    """Return the function as plain text: W − Wᵣ = a (W − 1) + b (W − 1)²."""
    terms = (_term(term, _superscript) for term in SUBRANGES[subrange].terms)
    return f"W − Wᵣ = {' + '.join(terms)}"


def latex_equation(subrange: int) -> str:
    """Return the same in LaTeX."""
    terms = " + ".join(_term(term, "^{}".format) for term in SUBRANGES[subrange].terms)
    spelt = terms.replace("−", "-").replace("ln", r"\ln").replace("(Al)", r"_\mathrm{Al}")
    return r"W - W_\mathrm{r} = " + re.sub(r"c(\d)", r"c_\1", spelt)


def _superscript(power: int) -> str:
    return str(power).translate(_SUPERSCRIPTS)


def _term(term: Term, raised: Callable[[int], str]) -> str:
    difference = "(W − W(Al))" if term.above_aluminium else "(W − 1)"
    logarithm = "(ln W)" if term.log_power > 1 else "ln W"
    factors = [
        base + (raised(power) if power > 1 else "")
        for base, power in ((difference, term.x_power), (logarithm, term.log_power))
        if power
    ]
    return " ".join([term.name, *factors])
