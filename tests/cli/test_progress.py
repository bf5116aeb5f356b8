"""The progress line says what is at work now, and promises no more than it knows."""

import pytest

from phage.cli import progress
from phage.events import Event
from phage.pipeline.accounts.clock import Clock


@pytest.fixture
def line_after(monkeypatch):
    def line(seconds, event):
        monkeypatch.setattr(progress.time, "monotonic", lambda: 0.0)
        status = progress._Status()
        status.observe(event)
        monkeypatch.setattr(progress.time, "monotonic", lambda: seconds)
        return str(status)

    return line


def test_an_estimate_names_its_pass(line_after):
    line = line_after(5, Event("progress", "search", 0, 40, 0.5, 10, "gadgets"))
    assert line == "5 s: search, T-count 40; gadgets is 75% done, with about 5 s left"


def test_work_that_goes_on_is_never_all_done(line_after):
    event = Event("progress", "search", 0, 40, 0.5, 10)
    assert line_after(9.99, event).endswith("99% done, about 1 s left")
    assert line_after(11, event) == "11 s: search, T-count 40"


def test_a_pass_that_has_ended_is_no_longer_shown():
    events = []
    clock = Clock([events.append])
    with clock.running("auto"):
        for name in ("ands", "gadgets", "ands"):
            with clock.running(name):
                assert (events[-1].text, events[-1].done) == (name, None)
                clock.advanced(0.5)
                with clock.stage("search"):
                    assert (events[-1].text, events[-1].done_of) == ("search", name)
            assert (events[-1].text, events[-1].done) == ("auto", None)


def test_a_pass_that_works_on_after_its_last_report_gives_no_estimate():
    events = []
    clock = Clock([events.append])
    with clock.running("gadgets"):
        clock.advanced(1.0)
        assert (events[-1].kind, events[-1].done) == ("progress", None)
