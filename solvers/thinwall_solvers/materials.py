"""Material laws."""

from dataclasses import dataclass

from .errors import require_positive


@dataclass(frozen=True)
class Elastic:
    """The moduli that a beam feels: along its axis and in shear."""

    E: float
    G: float

    def __post_init__(self) -> None:
        require_positive(E=self.E, G=self.G)
