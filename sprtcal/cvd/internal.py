"""What the rest of sprtcal may use of the equation, beyond its public names. No public API."""

from sprtcal.cvd._curve import HIGHEST_K, LOWEST_K, REACH_K, rising_span_k
from sprtcal.cvd._fit import coefficient_count, terms

__all__ = ["HIGHEST_K", "LOWEST_K", "REACH_K", "coefficient_count", "rising_span_k", "terms"]
