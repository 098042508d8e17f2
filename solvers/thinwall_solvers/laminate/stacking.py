"""Stacking codes, such as [0/±45/90]2s."""

import re
from typing import NoReturn

from ..errors import InputError

MAX_PLIES, MAX_DEPTH = 1000, 10
Stack = list[tuple[float, str]]
"""The angle in degrees and the name of the material, from the first face to the last."""

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_SAME = str.maketrans("−–‐\u00a0\tₛ", "---  s")
_BAR = "[\u0304\u0305¯‾\\\\]"
_PLY = re.compile(
    rf"(?P<sign>\+/?-|-/?\+|[-+±∓])? *(?P<angle>(?:[0-9.][\u0304\u0305]?)+)°?(?P<name>[A-Za-z]*)"
    rf"(?P<count>_[0-9]+|_\{{[0-9]+\}}|[₀-₉]+)?(?P<later>[A-Za-z]*)(?P<bar>{_BAR})?"
)
_SUFFIX = re.compile(r"_?\{?(?P<before>[0-9₀-₉]*)_?(?P<kind>[sStT]?)(?P<after>[0-9₀-₉]*)\}?")
_SEPARATOR = re.compile(r" *([/,;]) *| +(?=[^ \])])")
_SIGNS = {"-": (-1,), "±": (1, -1), "+-": (1, -1), "∓": (-1, 1), "-+": (-1, 1)}


def parse_stacking(code: str) -> Stack:
    parser = _Parser(code.translate(_SAME).strip())
    stack, bar = parser.sequence(0)
    if parser.at < len(parser.text):
        parser.fail("this cannot be read", "Write such as [0/±45/90_2]s")
    if bar is not None:
        parser.fail("a middle ply needs a symmetric stack", "Write such as [0/90\\]s", bar)
    return stack


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.at, self.separator = text, 0, ""

    def fail(self, cause: str, remedy: str, at: int | None = None) -> NoReturn:
        at = self.at if at is None else at
        shown = f"{self.text[max(at - 25, 0) : at]}▶{self.text[at : at + 25]}"
        raise InputError(f"in the stacking code {shown} at character {at + 1}, {cause}. {remedy}.")

    def take(self, pattern: re.Pattern[str] | str) -> re.Match[str] | None:
        if match := re.compile(pattern).match(self.text, self.at):
            self.at = match.end()
        return match

    def sequence(self, depth: int) -> tuple[Stack, int | None]:
        """With the place of the mark, if its last ply is a middle one."""
        stack: Stack = []
        while True:
            plies, bar = (
                self.group(depth) if self.text.startswith(("[", "("), self.at) else self.ply()
            )
            stack = self.repeated(stack + plies, "")
            start, mark = self.at, self.take(_SEPARATOR)
            if not mark:
                return stack, bar
            if bar is not None:
                self.fail("a middle ply is not the last one", "Mark only the last", bar)
            kind = mark[1] or " "
            if kind != (self.separator or kind):
                self.fail(
                    "a second kind of separator makes it ambiguous",
                    "Use only / between plies, and a point for decimals",
                    start,
                )
            self.separator = kind

    def group(self, depth: int) -> tuple[Stack, None]:
        if depth == MAX_DEPTH:
            self.fail(f"brackets are over {MAX_DEPTH} deep", "Use fewer")
        closing = "]" if self.text[self.at] == "[" else ")"
        self.take(r". *")
        stack, bar = self.sequence(depth + 1)
        if not self.take(rf" *\{closing}"):
            self.fail(f"a separator or {closing} is expected", "Write repeats as 90_2")
        if depth == 0:
            self.take(r" +(?=[0-9]*[sStT]$)")
        start, suffix = self.at, self.take(_SUFFIX)
        assert suffix
        symmetric = suffix["kind"] in ("s", "S")
        if bar is not None and (not symmetric or suffix["before"] not in ("", "1")):
            self.fail(
                "a middle ply needs a stack that is mirrored once", "Write such as [0/90\\]s", start
            )
        stack = self.repeated(stack, suffix["before"])
        if symmetric:
            stack = stack + stack[::-1][bar is not None :]
        return self.repeated(stack, suffix["after"]), None

    def ply(self) -> tuple[Stack, int | None]:
        start, ply = self.at, self.take(_PLY)
        if not ply:
            self.fail("an angle is expected", "Write such as [0/±45/90]s")
        digits = re.sub(_BAR, "", ply["angle"])
        if not re.fullmatch(r"(0|[1-9][0-9]{0,2})(\.[0-9]+)?", digits) or float(digits) > 180:
            self.fail(f"{digits[:12]} is no angle up to 180", "Write repeats as 90_2", start)
        if ply["name"] and ply["later"]:
            self.fail("a ply has two materials", "Name one", start)
        signs = _SIGNS.get((ply["sign"] or "").replace("/", ""), (1,))
        plies = [(sign * float(digits) + 0.0, ply["name"] or ply["later"]) for sign in signs]
        plies = self.repeated(plies, (ply["count"] or "").strip("_{}"))
        is_middle = bool(ply["bar"]) or digits != ply["angle"]
        if is_middle and len(plies) > 1:
            self.fail("several plies are marked as the middle one", "Write it on its own", start)
        return plies, start if is_middle else None

    def repeated(self, stack: Stack, digits: str) -> Stack:
        count = int(digits.translate(_SUBSCRIPTS) or 1) if len(digits) < 9 else MAX_PLIES + 1
        if not 0 < count * len(stack) <= MAX_PLIES:
            self.fail(
                f"the number of plies is not from 1 to {MAX_PLIES}",
                "Check the repeats",
                self.at - len(digits),
            )
        return stack * count
