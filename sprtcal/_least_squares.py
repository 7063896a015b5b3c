"""The one linear least-squares solver of the fitted curves."""

import numpy as np
from numpy.typing import NDArray


def pseudo_inverse(design: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the matrix that turns observations into unweighted least-squares coefficients.

    `design` has a row for each observation. The result also carries their errors into the
    coefficients. Columns are scaled first, since t⁴ is 10⁹ times the size of a constant.
    """
    from scipy.linalg import pinv  # slow to load

    sizes = np.linalg.norm(design, axis=0)
    sizes[sizes == 0] = 1
    return np.asarray(pinv(design / sizes) / sizes[:, np.newaxis])
