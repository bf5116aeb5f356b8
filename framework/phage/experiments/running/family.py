"""A worker with every process that it has started: their memory, and ending them all."""

from __future__ import annotations

import os
import signal
from collections.abc import Callable, Sequence
from contextlib import suppress

import psutil


def descendants(leader: int) -> list[psutil.Process]:
    """Also those whose parent has ended, which are known by the session that the leader began."""
    found: set[psutil.Process] = set()
    with suppress(psutil.Error):
        found.update(psutil.Process(leader).children(recursive=True))
    for pid in psutil.pids() if hasattr(os, "getsid") else ():
        with suppress(OSError, psutil.Error):
            if pid not in (0, leader) and os.getsid(pid) == leader:
                found.add(psutil.Process(pid))
    return list(found)


def exceeds(leader: int, gigabytes: float, *, only_commands: bool) -> bool:
    """With `only_commands`, the leader's own memory does not count while it waits for others."""
    members = descendants(leader)
    if not (only_commands and members):
        with suppress(psutil.Error):
            members.append(psutil.Process(leader))
    return all(_total(members, size) > gigabytes * 1e9 for size in (_resident, _proportional))


def end(leader: int) -> None:
    """Kill all but the leader itself on any system, and the leader too where it leads a group."""
    members = descendants(leader)
    with suppress(AttributeError, OSError):
        os.killpg(leader, signal.SIGKILL)
    for member in members:
        with suppress(psutil.Error):
            member.kill()


def _total(members: Sequence[psutil.Process], size: Callable[[psutil.Process], int]) -> int:
    total = 0
    for member in members:
        with suppress(psutil.Error):  # it has just ended
            total += size(member)
    return total


def _resident(process: psutil.Process) -> int:
    return int(process.memory_info().rss)


def _proportional(process: psutil.Process) -> int:
    """Slower to find, but pages that forked processes share are counted once among them."""
    with suppress(psutil.AccessDenied, AttributeError):
        return int(process.memory_full_info().pss)
    return _resident(process)
