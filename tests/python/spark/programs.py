"""Seeded random programs, in all that Spark runs."""

from random import Random

import datalogo

WEIGHTS = {
    "bool": ["true"],
    "trop": ["0", "1", "2.5", "7"],
    "minplus": ["-2", "0", "1.5", "4"],
    "maxplus": ["-2", "0", "3"],
    "maxmin": ["1", "2.5", "4", "inf"],
    "viterbi": ["0.25", "0.5", "1"],
    "nat": ["1", "2", "3"],
    "natinf": ["1", "2", "inf"],
    "int": ["-2", "-1", "1", "3"],
    "nnreal": ["0.1", "0.2", "2"],
    "real": ["-0.5", "0.1", "2"],
}
COMPARISONS = ["=", "!=", "<", "<=", ">", ">="]


class Generator:
    """`A` and `B` have values, and `E` and `N` are conditions. Their keys are small numbers."""

    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        self.space = list(WEIGHTS)[seed % len(WEIGHTS)]
        self.variables = 0

    def pick(self, *choices: str) -> str:
        return self.random.choice(choices)

    def fresh(self) -> str:
        self.variables += 1
        return f"V{self.variables}"

    def key(self, bound: list[str]) -> str:
        x, y = self.pick(*bound), self.pick(*bound)
        if self.random.random() < 0.65:
            return x
        return self.pick(
            *("1", f"{x} + 1", f"{x} - {y}", f"{x} * {y}", f"{x} / 2", f"({x} - 3) mod {y}", f"({x} - 2) div {y}"),
            *(f"abs({x} - 2)", f"min({x}, 4 div {y})", f"round({x} / 2)", f"gap({x}, {y})", f"{x} mod -2"),
        )

    def number(self, bound: list[str], depth: int) -> str:
        z = self.fresh()
        matches = f"E({self.pick(*bound)}, {z})" + self.pick("", f", {self.condition([*bound, z], depth - 1)}")
        choices = [f"count {z} {{ {matches} }}"]
        elements = [self.key([*bound, z])] + ([] if self.space == "bool" else [f"A({z})", f"B({bound[0]}, {z})"])
        choices += [
            f"{name} {z} {{ {self.pick(*elements)} | {matches} }}" for name in ("min", "max", "argmin", "argmax")
        ]
        if self.space != "bool":
            choices += [f"A({self.key(bound)})", f"B({self.key(bound)}, {self.key(bound)})"] * 3
        return self.pick(*choices)

    def condition(self, bound: list[str], depth: int) -> str:
        x, y, z, sign = self.key(bound), self.key(bound), self.fresh(), self.pick(*COMPARISONS)
        if depth <= 0 or self.random.random() < 0.3:
            return self.pick(
                f"N({x})", f"not N({x})", f"not B({x}, {y})", f"E({x}, _)", f"{x} {sign} {y}", f"{x} in 1..3"
            )
        a, inner = self.condition(bound, depth - 1), self.condition([*bound, z], depth - 1)
        return self.pick(
            f"({a} or {self.condition(bound, depth - 1)})",
            f"not ({a})",
            f"exists {z} {{ E({x}, {z}), {inner} }}",
            f"forall {z} {{ E({z}, {x}) -> {inner} }}",
            f"{self.number(bound, depth)} {sign} {self.pick(*bound, '0', '2')}",
            f"{self.number(bound, depth)} {sign} {self.number(bound, depth)}",
        )

    def value(self, bound: list[str], depth: int) -> str:
        x, y, z = self.key(bound), self.key(bound), self.fresh()
        if depth <= 0:
            return self.pick(f"A({x})", f"B({x}, {y})", self.pick(*WEIGHTS[self.space]))
        a, b, condition = self.value(bound, depth - 1), self.value(bound, depth - 1), self.condition(bound, depth - 1)
        return self.pick(
            f"({a} + {b})",
            f"{a} * {b}",
            f"({a} + [{condition}])",
            f"case {{ {condition}: {a}; else: {b} }}",
            f"sum {z} {{ {self.value([*bound, z], depth - 1)} | {self.pick(f'E({x}, {z})', f'{z} in 0..{bound[0]}')} }}",
            self.pick(*bound, f"(A({x}) - {y})", f"abs(A({x}) - B({x}, {y}))", f"(({a} + {b}) / 2)"),
        )

    def rule(self, name: str) -> str:
        x, y = self.key(["X", "Y"]), self.pick("X", "Y")
        source = self.pick("E(X, Y)", "B(X, Y)", "(E(X, Y) or E(Y, X))", "N(X), E(X + 1, Y)", "N(X - 1), Y in X..3")
        return self.pick(
            f"{name}({x}) :- {source}, {self.value(['X', 'Y'], 2)}.",
            f"{name}({y}) :- {source}, {self.value(['X', 'Y'], 1)}, {self.condition(['X', 'Y'], 2)}.",
            f"{name}({y}, V) :- {source}, V = {self.number(['X', 'Y'], 2)}.",
            f"{name}(X) :- A(X) - sum Y {{ B(X, Y) * {self.value(['X', 'Y'], 1)} }}.",
        )

    def recursion(self) -> str:
        guard = self.condition(["X", "Y"], 1)
        return self.pick(
            f"R(Y) :- A(Y) + {{ R(X) * B(X, Y) | X < Y, {guard} }}.",
            "R(X, Y) :- B(X, Y), X < Y. R(X, Y) :- R(X, Z) * R(Z, Y).",
            f"R(Y) :- A(Y) + {{ S(X) | E(X, Y), X < Y }}. S(Y) :- R(X) * B(X, Y), X < Y, {guard}.",
            f"R(0, X) :- A(X). R(T + 1, Y) :- T in 0..1, R(T, X) * B(X, Y), not R(T, Y), {guard}.",
            "rel R(x): bool. R(Y) :- N(Y), forall X { E(X, Y) and X < Y -> R(X) }.",
            "rel R(x): bool. R(0). R(1). R(Y) :- count X { E(X, Y), R(X) } >= 2.",
        )

    def facts(self) -> str:
        def keys(arity: int) -> str:
            return ", ".join(str(self.random.randrange(5)) for _ in range(arity))

        facts = [f"{name}({keys(arity)})." for name, arity, rows in [("N", 1, 4), ("E", 2, 12)] for _ in range(rows)]
        for name, arity, rows in [("A", 1, 4), ("B", 2, 14)]:
            facts += [f"{name}({keys(arity)}) = {self.pick(*WEIGHTS[self.space])}." for _ in range(rows)]
        return " ".join(facts)


def program(seed: int, rules: int = 5) -> str:
    """A rule that fails the checks is left out."""
    generator = Generator(seed)
    text = f"pops {generator.space}.\nfn gap(A, B) = case {{ A > B: A - B; B > A: B - A }}.\n{generator.facts()}\n"
    for name in [*(f"P{number}" for number in range(rules)), "R"]:
        for _ in range(20):
            more = text + (generator.recursion() if name == "R" else generator.rule(name)) + "\n"
            if all(it.severity != "error" for it in datalogo.check(more, progress=False)):
                text = more
                break
    return text
