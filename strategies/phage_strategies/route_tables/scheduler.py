"""Running a route table."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from phage.plugin import Budget, Circuit, Context, Counts, InputError, Price, RowReport
from phage_strategies.route_tables.advice import Advice, situation
from phage_strategies.route_tables.expressions import Expression
from phage_strategies.route_tables.facts import Facts, PassPath, Reached
from phage_strategies.route_tables.table import RouteRow, RouteStage

_MOST_REPEATS = 1_000_000


class Candidate(NamedTuple):
    path: PassPath
    price: Price
    only: tuple[str, ...]
    """The rows to ask for, to get this one."""
    is_finished: bool
    """False if it lost in a stage after which there was more to do."""


class _Rival(NamedTuple):
    path: PassPath
    row: str
    is_finished: bool = True


class Scheduler:
    def __init__(self, context: Context, advice: Advice | None = None) -> None:
        self._context, self._wires, self._advice = context, 0, advice
        self._reports: list[tuple[RowReport, PassPath | None]] = []

    def candidates(self, table: Sequence[RouteStage], circuit: Circuit) -> list[Candidate]:
        """The one to keep, and then the runners-up from the cheapest."""
        self._wires, given = circuit.wires, Reached(PassPath(circuit, Counts.of(circuit)))
        ends, losers = self._stages(
            table, {"original": given, "input": given}, self._context.budget
        )
        best = self._cheapest(ends)
        rivals = {rival.path: rival for rival in [*losers, *(_Rival(end, "") for end in ends)]}
        candidates = [
            Candidate(path, self._context.price(path.counts), _only((*path.rows, row), table), done)
            for path, row, done in rivals.values()
            if path.attempts or path is best
        ]
        return sorted(
            candidates, key=lambda candidate: (candidate.path is not best, candidate.price)
        )

    def report(self, kept: PassPath) -> None:
        """Tell the context what came of each row."""
        for report, path in self._reports:
            is_kept = path is not None and path.attempts[-1] in kept.attempts
            self._context.report(replace(report, kept=is_kept))

    def _stages(
        self,
        stages: Sequence[RouteStage],
        known: dict[str, Reached],
        budget: Budget,
        after: str = "",
    ) -> tuple[list[PassPath], list[_Rival]]:
        """The result of each branch, and those that lost on the way."""
        losers: list[_Rival] = []
        for place, stage in enumerate(stages):
            given = known["input"].path
            best, rivals = self._stage(stage, known, budget, after)
            if known[stage.name].ran:
                losers = _unfinished(losers)
            losers += (_Rival(*rival) for rival in rivals.items() if rival[0] not in (best, given))
            if stage.forks and best is not given:
                rest, turns = stages[place + 1 :], budget.turns(2)
                forked = known | dict.fromkeys(("original", "input"), Reached(best))
                first = self._stages(rest, forked, next(turns), rivals[best])
                second = self._stages(rest, known, next(turns), after)
                return first[0] + second[0], _unfinished(losers) + first[1] + second[1]
            known["input"] = Reached(best)
        return [known["input"].path], losers

    def _stage(
        self, stage: RouteStage, known: dict[str, Reached], budget: Budget, after: str
    ) -> tuple[PassPath, dict[PassPath, str]]:
        """The cheapest result, and all that competed, each with its row."""
        given = known["start"] = known["best"] = known["input"]
        rivals = {} if stage.is_required else {given.path: ""}
        if not (refusal := self._failure(stage.when, known)):
            budget = budget.share(1, _within(stage.time, self._facts(known), 1))
        for row in stage.rows:
            sources = [known[name].path for name in row.sources if known[name].ran]
            start = self._cheapest(sources or [given.path])
            known["start"], known[row.name] = Reached(start), Reached(start, ran=False)
            unready = "" if sources else f"{' and '.join(row.sources)} did not run"
            reason = refusal or row.exclusion or unready or self._failure(row.when, known)
            turns = 0 if reason else int(_within(row.repeat, self._facts(known), _MOST_REPEATS))
            report = RowReport(row.name, stage.name, after, row.text)
            if turns and row.passes is not None and not stage.is_required:
                report = replace(report, situation=situation(self._facts(known)))
                if self._advice and (reason := self._advice.against(report)):
                    turns, known[row.name] = 0, Reached(start)  # later rows may start from it
            if not turns:
                self._reports.append((replace(report, reason=reason or "repeat is 0"), None))
            for left in range(turns, 0, -1):
                if (path := self._turn(row, known, budget, left, report)) is not None:
                    rivals.setdefault(path, row.name)
                    known["best"] = Reached(self._cheapest([*rivals]))
                    if row.enough and not self._failure(row.enough, known):
                        refusal = f"{row.name} was enough"
                if self._context.stopped:
                    break
        best = known["best"].path
        has_run = any(known[row.name].ran for row in stage.rows)
        known[stage.name] = Reached(best, has_run, best is not given.path)
        return best, rivals

    def _turn(
        self, row: RouteRow, known: dict[str, Reached], budget: Budget, left: int, report: RowReport
    ) -> PassPath | None:
        """What the row makes, if that is to compete."""
        context, facts, began = self._context, self._facts(known, left), time.perf_counter()
        path = start = facts.start
        if row.passes is not None:
            changes = self._changes(row, facts)
            changes["budget"] = budget.share(changes.pop("effort", 1), _within(row.time, facts, 1))
            made = context.attempt(row.passes, start.circuit, **changes)
            if made.circuit is not start.circuit:
                attempts, rows = (*start.attempts, made), (*start.rows, row.name)
                path = PassPath(made.circuit, made.counts, attempts, rows)
        earlier = [known[row.name].path] * known[row.name].ran
        least = self._cheapest([*earlier, path])
        known[row.name] = Reached(least, True, least is not start)
        known["result"] = Reached(path, True, path is not start)
        reason = self._failure(row.keep, known)
        report = replace(
            report,
            ran=True,
            reason=reason,
            t_count=path.counts.t_count,
            rotations=path.counts.rotations,
            price=context.price(path.counts)[0],
            changed=path is not start,
            seconds=time.perf_counter() - began,
        )
        self._reports.append((report, None if path is start else path))
        return None if reason or row.passes is None else path

    def _changes(self, row: RouteRow, facts: Facts) -> dict[str, Any]:
        """A row can only narrow what the user has allowed."""
        context, changes = self._context, dict[str, Any]()
        for name, expression in row.settings.items():
            value = expression.value(facts)
            if name in ("measurements", "postselect", "twins"):
                changes |= {name: False} if getattr(context, name) and not value else {}
            elif name == "ancillas":
                changes |= {name: int(max(0, value))} if value < facts.ancillas_left else {}
            elif name == "seed":
                changes[name] = int(_within(expression, facts, 2**63))
            elif name == "effort":
                changes[name] = _within(expression, facts, _MOST_REPEATS)
            else:
                changes[name] = value
        if context.epsilon is not None:
            spent = sum(attempt.error for attempt in facts.start.attempts)
            changes["epsilon"] = context.epsilon_left - spent
        return changes

    def _failure(self, conditions: Iterable[Expression], known: dict[str, Reached]) -> str:
        """The first of them that does not hold, with the facts that decided it."""
        for condition in conditions:
            if not condition.value(facts := self._facts(known)):
                text = " ".join(condition.node.text.split()) if condition.node else "false"
                told = [f"{name} is {_shown(v)}" for name, v in facts.seen.items() if name != text]
                return f"needs {text}" + (f" ({', '.join(told)})" if told else "")
        return ""

    def _facts(self, known: dict[str, Reached], turns_left: int = 1) -> Facts:
        return Facts(self._context, self._wires, known, turns_left, self._advice is not None)

    def _cheapest(self, paths: list[PassPath]) -> PassPath:
        """The first that ties. One that the cap or the output's format cannot hold comes last."""
        if len(paths) == 1:
            return paths[0]
        context = self._context
        paths = sorted(paths, key=lambda p: (context.excess(p.circuit), context.price(p.counts)))
        return next((path for path in paths if context.fits(path.circuit)), paths[0])


def _unfinished(rivals: list[_Rival]) -> list[_Rival]:
    return [rival._replace(is_finished=False) for rival in rivals]


def _only(chain: Sequence[str], table: Sequence[RouteStage]) -> tuple[str, ...]:
    """The rows on a path, without those that `only` would run in any case."""
    names: list[str] = []
    for stage in table:
        rows = [row for row in stage.rows if row.name in chain]
        implied = {row.sources[0] for row in rows if len(row.sources) == 1}
        names += [row.name for row in rows if row.name not in implied] or stage.only
    return tuple(names)


def _within(expression: Expression, facts: Facts, most: float) -> float:
    if math.isnan(value := expression.value(facts)):
        raise InputError(expression.node.problem("on this circuit, this is not a number"))
    return float(min(max(value, 0), most))


def _shown(value: float) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:,.0f}" if value % 1 == 0 else f"{value:.3g}"
