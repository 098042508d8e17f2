"""Warnings. They keep their numbers apart from their words, since only the caller knows units."""

from collections.abc import Callable, Iterable


class Length(float):
    pass


class Stress(float):
    pass


class Moment(float):
    pass


class Time(float):
    pass


class Finding:
    """Something that is solved but doubtful.

    >>> print(Finding("{member} reaches {stress}.", member="Beam", stress=Stress(412.34)))
    Beam reaches 412.3.
    """

    shell_members: tuple[str, ...] = ()
    """The `name` of each member that it offers the shell model for, the most doubtful first."""

    def __init__(self, template: str, **values: str | float) -> None:
        self.template, self.values = template, values

    def offering_shells(self, names: Iterable[str]) -> "Finding":
        """The same, with the advice to solve these members as shells."""
        members = tuple(dict.fromkeys(names))
        advice = " Check {shell_members} with the shell model."
        offer = Finding(self.template + advice, **self.values, shell_members=listed(members))
        offer.shell_members = members
        return offer

    def text(self, show: Callable[[float], str] = "{:.4g}".format) -> str:
        """`show` puts a number into words; its class tells the dimension."""
        words = {key: x if isinstance(x, str) else show(x) for key, x in self.values.items()}
        return self.template.format(**words)

    def __repr__(self) -> str:
        return self.text()


def listed(names: Iterable[str], most: int = 4) -> str:
    """Such as "A, B and C", or "A, B, C and 12 more"."""
    distinct = list(dict.fromkeys(names))
    if len(distinct) > most:
        distinct[most - 1 :] = [f"{len(distinct) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(distinct[:-1]), distinct[-1]]))
