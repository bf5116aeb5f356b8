"""Cheaper ways to carry out some parts of a schedule."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from phage.views.logic.builder import Plane, split_product
from phage.views.logic.erasures import Action, Erase, Flip, QuarticSign, Schedule
from phage.views.logic.network import FALSE, TRUE, And, Form, Hint, Sign, needs


def in_place(schedule: Schedule) -> Schedule:
    """A product that is erased as soon as it is made becomes one Toffoli, with no ancilla."""
    finder = _Finder(schedule)
    for place, node in enumerate(schedule.actions):
        if type(node) is And and (erasure := finder.prompt_erasure(place, node)) is not None:
            finder.flip(place, node, (node.a, node.b), erasure)
    return finder.schedule()


def with_sixes(schedule: Schedule) -> Schedule:
    """Two ANDs that serve only a product of four factors become the 6-T CCCZ."""
    finder = _Finder(schedule)
    for place in reversed(range(len(schedule.actions))):
        action = finder.actions[place][0] if finder.actions[place] else None
        if type(action) is Sign:
            finder.quartic(place, action)
        elif type(action) is And:
            finder.cubic(place, action)
    return finder.schedule()


class _Finder:
    def __init__(self, schedule: Schedule) -> None:
        self.actions: list[list[Action]] = [[action] for action in schedule.actions]
        self._schedule = schedule
        self._made: dict[int, int] = {}
        """The place of each AND, by its atom."""
        self._erased: dict[tuple[Plane | None, int], int] = {}
        """The place of each erasure by one product, by its factors' plane and its highest atom."""
        self._uses: defaultdict[int, int] = defaultdict(int)
        for place, action in enumerate(schedule.actions):
            for form in _forms(action):
                for atom in form:
                    self._uses[atom] += 1
            if type(action) is And:
                self._made[action.atom] = place
            elif type(action) is Erase and len(action.pairs) == 1:
                self._erased[split_product(*action.pairs[0])[0], max(action.product)] = place
        for form in schedule.network.outputs.values():
            for atom in form:
                self._uses[atom] += 1

    def schedule(self) -> Schedule:
        return replace(self._schedule, actions=[a for group in self.actions for a in group])

    def prompt_erasure(self, place: int, node: And) -> int | None:
        """The place of the erasure by the node's own product, if only hints come before it."""
        actions = self._schedule.actions
        for later in range(place + 1, len(actions)):
            if type(action := actions[later]) is not Hint:
                own = type(action) is Erase and action[1:] == (node.product, ((node.a, node.b),))
                return later if own and self.actions[later] else None
        return None

    def flip(self, place: int, node: And, factors: tuple[Form, ...], erasure: int | None) -> None:
        row = None
        if erasure is not None:
            erase = self.actions[erasure].pop()
            assert type(erase) is Erase
            row = erase.row
        self.actions[place] = [Flip(node.atom, node.product, factors, node.wire, row)]

    def cubic(self, place: int, node: And) -> None:
        """A product of three that is added in place, or that is never erased."""
        erasure = self.prompt_erasure(place, node)
        if erasure is None and self._own_erasure(node) is not None:
            return
        for inner, outer in ((node.a, node.b), (node.b, node.a)):
            opened = self._opened(inner, 1 + (erasure is not None))
            if opened is not None and not opened[3]:
                self._drop(opened[0])
                self.flip(place, node, (*opened[1:3], outer), erasure)
                return

    def quartic(self, place: int, sign: Sign) -> None:
        factors, extra, dropped = list(sign), [], []
        for _ in range(2):
            for k, factor in enumerate(factors):
                uses = 1 if factor in sign else 2
                if (opened := self._opened(factor, uses)) is not None:
                    others = factors[:k] + factors[k + 1 :]
                    if opened[3] and len(others) > 1:
                        continue
                    extra += [Sign(TRUE, others[0])] if opened[3] else []
                    factors = [*others, *opened[1:3]]
                    dropped.append(opened[0])
                    break
        if len(dropped) == 2:
            for node in dropped:
                self._drop(node)
            self.actions[place] = [QuarticSign(tuple(factors)), *extra]

    def _opened(self, form: Form, uses: int) -> tuple[And, Form, Form, bool] | None:
        """The form as x·y + constant, if it is an AND's product that has just so many uses."""
        if (place := self._made.get(max(form))) is None or not self.actions[place]:
            return None
        node = self.actions[place][0]
        if type(node) is not And or self._uses[node.atom] != uses + 2:
            return None
        if self._own_erasure(node) is None:
            return None
        for x in (node.a, node.a ^ TRUE):
            for y in (node.b, node.b ^ TRUE):
                shift = (y if x != node.a else FALSE) ^ (node.a if y != node.b else FALSE)
                if (rest := form ^ node.product ^ shift) <= TRUE:
                    return node, x, y, bool(rest)
        return None

    def _own_erasure(self, node: And) -> int | None:
        """The place of the erasure by the node's own factors."""
        return self._erased.get((split_product(node.a, node.b)[0], node.atom))

    def _drop(self, node: And) -> None:
        self.actions[self._made[node.atom]] = []
        self.actions[self._erased[split_product(node.a, node.b)[0], node.atom]] = []


def _forms(action: Action) -> tuple[Form, ...]:
    if isinstance(action, Erase):
        return action.product, *(form for pair in action.pairs for form in pair)
    if type(action) is And:
        return action.product, action.a, action.b
    return () if isinstance(action, Flip | QuarticSign) else needs(action)
