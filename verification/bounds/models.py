"""The one table from an equation to its bounds."""

from collections.abc import Callable
from typing import Any

from flint import arb

from verification.bounds.box.box_space import BoxSpace
from verification.bounds.box.formula_model import FormulaModel
from verification.bounds.box.henon_model import HenonModel
from verification.bounds.box.real_power_model import RealPowerModel
from verification.bounds.disc.disc_model import DiscModel
from verification.bounds.disc.disc_space import DiscSpace
from verification.bounds.function_space import Space
from verification.bounds.interface import Model
from verification.claims.claim import Claim
from verification.claims.protocols import AnyEquation

SPACES: dict[str, Callable[[Any], Space]] = {"box": BoxSpace, "disc": DiscSpace}
MODELS: dict[str, Callable[[Claim, Any, arb], Model]] = {
    "formula": FormulaModel,
    "henon": HenonModel,
    "henon-disc": DiscModel,
    "henon-real": RealPowerModel,
}


def space_of(equation: AnyEquation) -> Space:
    return SPACES[equation.domain.noun](equation.domain)


def model_of(claim: Claim, slack: arb | None = None) -> Model:
    return MODELS[claim.equation.kind](
        claim, space_of(claim.equation), arb(1) if slack is None else slack
    )
