"""The equation −Δy = S(y, l, s) of an arc, as its proof sees it."""

from dataclasses import dataclass
from typing import Protocol

from flint import arb

from verification.arithmetic.chebyshev import Polynomial
from verification.arithmetic.jets import Jet
from verification.bounds.interface import Derivatives, Field, Site
from verification.theorems.contraction import Error
from verification.theorems.paths import Path, Series, Sizes
from verification.theorems.survey import Survey


@dataclass(frozen=True)
class Remainder:
    """Jets with |n| ≤ by_function·|e| + by_parameter·|λ| + forcing."""

    by_function: Jet
    by_parameter: Jet
    forcing: Jet


@dataclass(frozen=True)
class Hessian:
    """Jets with |S_yy·e²| ≤ yy·[e]|e|, |S_yl·e| ≤ yl·|e| and |S_ll| ≤ ll."""

    yy: Jet
    yl: Jet
    ll: Jet


class System(Protocol):
    """S is Ŝ, which the approximations give, plus the forcing."""

    @property
    def unknown(self) -> Series: ...

    def path(self, parameter: Polynomial) -> Path:
        """û, if l̂ is this."""

    def source(self, site: Site, s: arb) -> Field:
        """Ŝ, at a site on such a path."""

    def growth(self, survey: Survey, path: Path, rho: arb) -> arb:
        """Bound |Ŝ| on an ellipse."""

    def remainder(self, table: Derivatives, error: Error, l: Jet) -> Remainder:
        """For this error of y, if l changes by this jet."""

    def hessian(self, table: Derivatives, error: Error, l: Jet) -> Hessian:
        """Of Ŝ, for the same."""

    def solution_error(self, error: Error) -> Sizes:
        """Entry 0 bounds u − û."""
