"""Change the loads in no time, and so elastically."""

from ..arrays import Floats
from .newton import Balanced, Newton


def apply_at_once(
    newton: Newton,
    state: Balanced,
    before: Floats,
    after: Floats,
    crept: list[Floats] | None = None,
) -> Balanced | None:
    """None if the structure loses its stability on the way."""
    done, share, change = 0.0, 1.0, after - before
    while done < 1 and change.any():
        share = min(share, 1 - done)
        predicted = share * state.factors.solve(
            newton.load_direction(state, before + done * change, change)
        )
        new = newton.balance(state.unknowns + predicted, before + (done + share) * change, crept)
        # A state far from the prediction may lie beyond a snap.
        if (
            new
            and not new.factors.negative_count
            and newton.norm(new.unknowns - state.unknowns - predicted)
            <= 0.3 * newton.norm(predicted) + 1e-12 * newton.model.size
        ):
            state, done, share = new, done + share, 1.5 * share
        elif (share := share / 2) < 1e-5:
            return None
    return state
