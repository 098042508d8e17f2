"""What the examples should give. Run as a script, it prints the validation table."""

from math import pi, sqrt

import thinwall_workbench as tw

E, G, L, YEAR = 210e3, 210e3 / 2.6, 6000, 31_557_600


def comparisons(kind, result):
    """Rows of the quantity, its source, the reference, our value and the tolerance."""
    member = result.Document.getObject("Member")
    section = result.Document.getObject("Section")
    Iy, Iz, J, Cw, A = (getattr(section, name).Value for name in ("Iy", "Iz", "J", "Cw", "Area"))
    euler, closed = pi**2 * E * Iz / L**2, "Closed form"
    match kind:
        case "shed":
            feet = result.Document.getObjectsByLabel("Feet")[0]
            steel = sum(
                obj.Length.Value * obj.Section.Area.Value * 7850e-12 * 9.80665
                for obj in result.Document.Objects
                if getattr(obj, "ThinWallType", "") == "Member"
            )
            total = 1.35 * (steel + 0.2 * 20 * sqrt(17)) + 1.5 * 0.6 * 80
            name = next(o.Label for o in result.Document.Objects if o.Label2 == "1.35 G + 1.5 S")
            found = tw.reaction(result, feet, combination=name)["Fz"] / 1e3
            return [("Shed: reactions to 1.35 G + 1.5 S (kN)", "Statics", total, found, 1e-6)]
        case "shell model":
            found = 20 * result.LoadFactors[0]
            return [("Cellular beam: critical load (kN/m)", "CalculiX", 110.0, found, 0.05)]
        case "static":
            return [
                (
                    "I-beam: deflection (mm)",
                    closed,
                    50 * L**4 / 384 / E / Iy,
                    -tw.probe(result, member, L / 2)["uz"],
                    1e-6,
                )
            ]
        case "second order":
            return [
                (
                    "Bowed column: deflection (mm)",
                    closed,
                    20 / (euler / 2e5 - 1),
                    tw.probe(result, member, L / 2)["uy"],
                    1e-3,
                )
            ]
        case "buckling":
            moment = sqrt(euler * (G * J + pi**2 * E * Cw / L**2)) / 1e6
            return [
                ("I-beam: critical moment (kN·m)", closed, moment, 10 * result.LoadFactors[0], 5e-4)
            ]
        case "vibration":
            first = sqrt(euler / 7850e-12 / (A + Iz * (pi / L) ** 2)) / 2 / L
            return [("I-beam: first frequency (Hz)", closed, first, result.Frequencies[0], 5e-4)]
        case "column check":
            return [
                ("Slender column: safety factor", closed, euler / 1e5, result.SafetyFactor, 5e-4)
            ]
        case "harmonic":
            D = 25 * (56 * 181e3 + 8 * 10.3e3) / 12 / (1 - 0.28**2 * 10.3 / 181)
            rest = 0.05 * 500**4 / 384 / D / abs(1 + 0.04j)
            return [
                (
                    "Cross-ply strip: amplitude at 0 Hz (mm)",
                    closed,
                    rest,
                    result.Amplitudes[0],
                    1e-6,
                )
            ]
        case "path":
            found = result.CriticalLoadFactors
            return [
                (
                    f"Two-hinged arch: {name} (EI/R²)",
                    "Recomputed",
                    value,
                    ours,
                    0.01,
                )
                for name, value, ours in zip(
                    ("bifurcation", "limit"), (12.998, 15.236), found, strict=True
                )
            ]
        case "creep":
            return [
                (
                    "That arch: critical time (years)",
                    "Recomputed",
                    9.8407,
                    result.CriticalTime / YEAR,
                    0.01,
                )
            ]
    return [
        (f"Lipped channel: {name} stress (MPa)", "CUFSM", value, 100 * ours, 0.01)
        for name, value, ours in (
            ("local", 102.3, result.LocalFactor),
            ("distortional", 199.4, result.DistortionalFactor),
        )
    ]


if __name__ == "__main__":
    from thinwall_workbench.api.examples import EXAMPLES

    print("| Case | Source | Reference | ThinWall | Error |\n|---|---|---|---|---|")
    for name in EXAMPLES:
        for case, source, expected, found, _ in comparisons(name, tw.make_example(name)):
            print(
                f"| {case} | {source} | {expected:.5g} | {found:.5g} | "
                f"{abs(found / expected - 1):.2%} |",
                flush=True,
            )
