import base64
import csv
import io
import json
import math
import re
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

from phage.experiments.reports import report
from phage.experiments.reports.tables import comparison_table, yield_table
from phage.experiments.results.records import Design, Record, Results, Row
from phage.experiments.results.reference import Reference
from phage.experiments.results.statistics import against_baseline, compare, student_quantile
from phage.experiments.results.store import open_store

NASTY = r"=1+<script>&_$\x{$%|*]"


def record(key, t_count):
    """None stands for a run that timed out."""
    tally = {"tries": 1000, "hits": 2, "gain": 3, "work": 9, "seconds": 0.5}
    result = {"t_count": t_count, "t_count_fused": 200, "ancillas": 0, "tactics": {NASTY: tally}}
    result |= {"history": [[0, 300], [0, 200], [0.2, t_count]], "seconds": {"search": 0.5}}
    if t_count is None:
        return Record(key, "failed", "timeout", NASTY, {}, {}, {}, {}, {}, "")
    return Record(key, "done", None, "", {"strategy": NASTY}, {}, {"phage": "1"}, {}, result, "")


def results_of(counts):
    """From T-counts by method, circuit and seed."""
    rows = [
        Row(circuit, method, seed, record(f"{method} {circuit} {seed}", count))
        for method, circuits in counts.items()
        for circuit, by_seed in circuits.items()
        for seed, count in enumerate(by_seed)
    ]
    circuits = {row.circuit: {"wires": 5, "t_count": 300} for row in rows}
    reference = Reference({"known": {"x": "50"}})
    return Results(Design(NASTY, NASTY, "t", circuits, [*counts], reference, rows[0].method), rows)


@pytest.fixture
def stored(lab):
    results = results_of(
        {
            "a": {"x": [100, 100], NASTY: [10, 14]},
            NASTY: {"x": [50, None], NASTY: [10, 14]},
            "c": {"x": [0, 0], NASTY: [20, 20]},
        }
    )
    with open_store(lab.results / "results.sqlite", create=True) as store:
        store.describe(results.design, [(*row[:3], row.record.key) for row in results.rows])
        for row in results.rows[:-1]:
            store.add(row.record, "t", None)
        return store.results()


@pytest.mark.parametrize(("freedom", "t"), [(1, 12.706), (2, 4.303), (10, 2.228), (9999, 1.960)])
def test_students_quantiles_are_the_tabulated_ones(freedom, t):
    assert student_quantile(freedom) == pytest.approx(t, abs=1e-3)


def test_pairs_share_circuit_and_seed_and_circuits_weigh_the_same(stored):
    found = compare(stored, NASTY, "a")
    assert (found.circuits, found.lower, found.equal, found.higher) == (2, 1, 2, 0)
    assert found.ratio == pytest.approx(math.sqrt(0.5))
    assert found.interval[1] == pytest.approx(found.ratio * 2 ** (12.706 / 2), rel=1e-3)
    assert compare(stored, "a", "known").ratio == pytest.approx(2)
    assert compare(stored, NASTY, "known").finding == "too few runs"


def test_intervals_cover_the_truth_although_seeds_on_a_circuit_are_alike():
    rng, covered = np.random.default_rng(1), 0
    for _ in range(300):
        effects = rng.normal(0, 0.1, (5, 1)) + rng.normal(0, 0.02, (5, 4))
        counts = dict(zip("vwxyz", (9000 * np.exp(effects)).round().tolist(), strict=True))
        results = results_of({"a": dict.fromkeys(counts, [10_000] * 4), "b": counts})
        low, high = compare(results, "b", "a").interval
        covered += low < 0.9 < high
    assert 275 <= covered <= 295


def test_tables_show_spread_winners_gaps_and_yields(stored):
    table = comparison_table(stored, ["t"])
    assert table.header == ("circuit", "wires", "T in", "known", "a", NASTY, "c")
    assert [[cell.text for cell in row[3:]] for row in table.rows] == [
        ["50", "100", "50; 1 timeout", "0"],
        ["", "12.0 ± 2.8 (10)", "12.0 ± 2.8 (10)", "20; 1 not run"],
    ]
    assert [[cell.bold for cell in row[4:]] for row in table.rows] == [[0, 0, 1], [1, 1, 0]]
    first = [cell.text for cell in yield_table(stored).rows[0]]
    assert first == ["a", NASTY, "4,000", "8", "12", "2.00", "3,000.0", "6.0"]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.texts = set(), [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def test_the_report_is_self_contained_and_names_stay_text(lab, cli, stored):
    pytest.importorskip("matplotlib")
    assert cli("experiment", "report", lab.results).status == 0
    page = Page((lab.results / "report.html").read_text(encoding="utf-8"))
    assert "script" not in page.tags
    assert page.texts.count(NASTY) > 10
    assert len(page.links) == 3
    for link in page.links:
        picture = base64.b64decode(link.removeprefix("data:image/svg+xml;base64,"), validate=True)
        assert any(NASTY in text for text in ElementTree.fromstring(picture).itertext())


def test_without_matplotlib_the_tables_remain(lab, cli, stored, monkeypatch):
    monkeypatch.setattr(report, "find_spec", lambda name: None)
    page = Page(cli("experiment", "report", "study.yaml", "-o", "-").out)
    assert ("table" in page.tags, page.links) == (True, [])
    assert "phage[plot]" in "".join(page.texts)
    assert "phage[plot]" in cli("experiment", "report", "study.yaml", "-o", "x.svg").err


def test_names_stay_text_in_the_exports(cli, stored):
    def export(format):
        return cli("experiment", "report", "study.yaml", "--to", format).out

    rows = list(csv.DictReader(io.StringIO(export("csv"))))
    assert [row["t_count"] for row in rows[:3]] == ["100", "100", "10"]
    assert (len(rows), rows[2]["circuit"], rows[-1]["status"]) == (12, f"'{NASTY}", "not run")
    data = json.loads(export("json"))
    assert (data["version"], data["runs"][2]["circuit"]) == (1, NASTY)
    escaped = r"=1+\textless{}script\textgreater{}\&\_\$\textbackslash{}x\{\$\%\textbar{}{*}]"
    assert rf"{escaped} & 5 & 300 &  & \textbf{{12.0 $\pm$ 2.8 (10)}}" in export("latex")
    lines = export("markdown").split("\n\n")[0].splitlines()
    assert {len(re.findall(r"(?<!\\)\|", line)) for line in lines} == {8}
    assert r"\<script\>" in lines[0]


def test_an_export_is_utf8_whatever_the_locale(stored, monkeypatch):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), "ascii"))
    report.write_report(stored, "-", "markdown")
    assert "12.0 ± 2.8".encode() in stream.buffer.getvalue()


def test_a_report_can_take_another_reference_and_baseline(lab, cli, stored):
    (lab.folder / "r.csv").write_text("name,new\nx,25\n")
    command = ("experiment", "report", "study.yaml", "--to", "md", "--reference", "r.csv")
    assert "+300.0%" in cli(*command, "--baseline", "new").out
    assert cli(*command, "--baseline", "known").status == 2
    assert cli(*command[:3], "-o", "x.docx").status == 2


def test_one_large_gain_does_not_spoil_many_wins():
    ours = {f"c{k}": [t] for k, t in enumerate([1, *[99] * 21, 100, 100])}
    results = results_of({"base": dict.fromkeys(ours, (100,)), "new": ours})
    (found,) = against_baseline(results).values()
    assert found.interval[1] > 1
    assert (found.wins, found.losses, found.finding) == (22, 0, "lower")
    assert found.p == pytest.approx(2 / 2**22)


def test_the_sign_test_is_corrected_for_the_number_of_comparisons():
    base, better = ({f"c{k}": [t] for k in range(6)} for t in (100, 90))
    assert against_baseline(results_of({"base": base, "a": better}))["a"].finding == "lower"
    found = against_baseline(results_of({"base": base, "a": better, "b": better}))["a"]
    assert (found.p, found.finding) == (4 / 64, "no clear difference")


def test_figures_are_exported_as_the_same_pdf_each_time(cli, lab, stored):
    for name in ("one.pdf", "two.pdf"):
        assert cli("experiment", "report", lab.results, "-o", name).status == 0
    data = (lab.folder / "one.pdf").read_bytes()
    assert data.startswith(b"%PDF") and data.count(b"/Type /Page ") == 3
    assert data == (lab.folder / "two.pdf").read_bytes()
