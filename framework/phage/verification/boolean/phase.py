"""The phase of a sum over paths, on forms that hold products."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from phage.circuit import Angle
from phage.verification.boolean.carries import fewest_products
from phage.verification.boolean.graph import ONE, ZERO, Form, Graph, total
from phage.verification.paths.pathsum import rounded


class Phase:
    """Σ π/4·eighths[f]·f + Σ angles[f]·f + π·Σ y·partners[y] + a constant.

    An *open* variable is one that no product holds yet, so that it may still be summed out. The
    term of two open variables is listed under both, and `sign`, the partner of 1, holds none.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.open: set[int] = set()
        self.eighths: dict[Form, int] = {}
        self.angles: dict[Form, Angle] = {}
        self.sign: set[int] = set()
        self.partners: defaultdict[int, set[int]] = defaultdict(set, {0: self.sign})
        self.holding: defaultdict[int, dict[Form, None]] = defaultdict(dict)
        """For each open variable, in order, the forms in `eighths` and `angles` that hold it."""
        self.outcomes: dict[int, int] = {}
        """The place of each measurement that is no result and gave a variable of its own."""
        self.log: list[Form | int] = []
        """The forms whose angles changed, and the variables whose partners did."""
        self.constant_eighths, self.constant_angle = 0, Angle()
        self.error = 0.0

    @property
    def constant(self) -> Angle:
        """The phase where all variables are 0."""
        return self.constant_angle + Angle.pi(self.constant_eighths + 4 * (0 in self.sign), 4)

    def product(self, u: Form, v: Form) -> Form:
        if u <= ONE:
            return v if u else ZERO
        if v <= ONE:
            return u if v else ZERO
        if not (self.open.isdisjoint(u) and self.open.isdisjoint(v)):
            self.close((u & self.open) | (v & self.open))
        return self.graph.product(u, v)

    def close(self, variables: Iterable[int]) -> None:
        for variable in variables:
            self.open.remove(variable)
            self.holding.pop(variable, None)
            row = self.partners[variable]
            row -= row & self.open

    def add_eighths(self, form: Form, eighths: int) -> None:
        if 0 in form:
            self.constant_eighths += eighths
            form, eighths = form - ONE, -eighths
        if not form:
            return
        eighths = self.eighths.pop(form, 0) + eighths & 7
        if eighths & 3:
            self.eighths[form] = eighths
        elif eighths:
            self.add_sign(form)
        self._index(form)

    def add_angle(self, form: Form, angle: Angle) -> None:
        if 0 in form:
            self.constant_angle += angle
            form, angle = form - ONE, -angle
        if not form:
            return
        if form in self.angles:
            angle, error = rounded(angle + self.angles.pop(form))
            self.error += error
        if (eighths := angle.eighths) is None:
            self.angles[form] = angle
            self._index(form)
        else:
            self.add_eighths(form, eighths)

    def add_sign(self, form: Form) -> None:
        if inside := form & self.open:
            form -= inside
            for variable in inside:
                self.partners[variable] ^= ONE
        self.sign ^= form

    def add_cz(self, u: Form, v: Form) -> None:
        """Multiply by (−1)^(u·v)."""
        if len(v) == 1 and (outcome := min(v)) in self.outcomes and self.open.isdisjoint(u):
            self.partners[outcome] ^= u
            return self.log.append(outcome)
        in_u, in_v = u & self.open, v & self.open
        for variable in in_u:
            self.partners[variable] ^= v
        for variable in in_v:
            self.partners[variable] ^= u
        self.log += in_u | in_v
        for variable in in_u & in_v:
            self.partners[variable] ^= ONE
        if (u := u - in_u) and (v := v - in_v):
            self._add_closed_cz(u, v)
        return None

    def add_ccz(self, u: Form, v: Form, w: Form) -> None:
        """Multiply by (−1)^(u·v·w), and close no variable."""
        closed = [form for form in (u, v, w) if self.open.isdisjoint(form)]
        if len(closed) >= 2:
            last = next((form for form in (u, v) if not self.open.isdisjoint(form)), w)
            self.add_cz(self.graph.product(closed[0], closed[1]), last)
            return
        for form in (u, v, w, u ^ v ^ w):
            self.add_eighths(form, 1)
        for form in (u ^ v, u ^ w, v ^ w):
            self.add_eighths(form, -1)

    def add_czs(self, pairs: list[tuple[Form, Form]], given: Form) -> None:
        """Under a condition. A product of two sums comes as many CZs, and is put together again."""
        if len(pairs) > 1:
            pairs = _regrouped(pairs)
        for u, v in pairs:
            self.add_cz(self.product(u, v), given)

    def substitute(self, variable: int, value: Form) -> set[int]:
        """Put a form in place of an open variable. Returns the open variables of changed terms."""
        row = frozenset(self.partners.pop(variable, ()))
        self.open.remove(variable)
        touched = self.open & row
        for other in touched:
            self.partners[other].remove(variable)
        if value and row:
            self.add_cz(value, row)
        change = value ^ {variable}
        for form in self.holding.pop(variable, ()):
            eighths, angle = self.eighths.pop(form, 0), self.angles.pop(form, None)
            for other in form & self.open:
                touched.add(other)
                del self.holding[other][form]
            if eighths:
                self.add_eighths(form ^ change, eighths)
            if angle is not None:
                self.add_angle(form ^ change, angle)
        return touched

    def _add_closed_cz(self, u: Form, v: Form) -> None:
        """A Hadamard's variable keeps its own row, so that each outcome is a question by itself."""
        for first, second in ((v, u), (u, v)):
            if len(first) == 1 and (atom := min(first)) in self.partners:
                if atom and self.graph.known_product(first, second - ONE) is not None:
                    break
                self.partners[atom] ^= second
                self.log.append(atom)
                return
        self.sign ^= self.graph.product(u, v)

    def _index(self, form: Form) -> None:
        self.log.append(form)
        for variable in form & self.open:
            if form in self.eighths or form in self.angles:
                self.holding[variable][form] = None
            else:
                self.holding[variable].pop(form, None)


def _regrouped(pairs: list[tuple[Form, Form]]) -> list[tuple[Form, Form]]:
    forms = list(dict.fromkeys(form for pair in pairs for form in pair))
    numbers = {form: index for index, form in enumerate(forms)}
    rows, squares = dict.fromkeys(range(len(forms)), 0), 0
    for i, j in ((numbers[u], numbers[v]) for u, v in pairs):
        rows[i] ^= 1 << j
        rows[j] ^= 1 << i
        squares ^= (i == j) << i
    linear, fewer = fewest_products(rows)
    if len(fewer) >= len(pairs):
        return pairs
    products = [(total(forms, u), total(forms, v)) for u, v in fewer]
    return [*products, (total(forms, linear ^ squares), ONE)]
