"""Numba compiles once after an install. Say so, and have other processes do most of it side by side."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import get_ident

from numba.core import event

HELPERS = 2  # one for each of the SHARES in stages/kernels.py, which is slow to import


class Compiler(event.Listener):
    """The first loop that is not in the cache starts the helpers. Any later one waits for them."""

    def __init__(self, tell: Callable[[str], None], *, helped: bool) -> None:
        self.tell, self.helped, self.told = tell, helped, False
        self.helpers: list[subprocess.Popen[bytes]] = []
        self.compiling: list[int] = []  # the thread of each compilation under way; they nest

    def on_start(self, happening: event.Event) -> None:
        if happening.kind == "numba:compile":
            self.compiling.append(get_ident())
            if not self.told:
                self.told = True
                self.tell("compiling the searches, which is needed only once after an install")
                self.helpers = [start_helper(share) for share in range(HELPERS * self.helped)]
        elif get_ident() not in self.compiling:  # it is about to look in the cache
            for helper in self.helpers:
                helper.wait()

    def on_end(self, happening: event.Event) -> None:
        if happening.kind == "numba:compile":
            self.compiling.pop()


def start_helper(share: int) -> "subprocess.Popen[bytes]":
    """If it fails, its loops are compiled when they are first called, and any error shows then."""
    command = [sys.executable, "-P", "-m", "railuse.stages.kernels", str(share)]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


@contextmanager
def watched(tell: Callable[[str], None], *, helped: bool) -> Iterator[None]:
    compiler = Compiler(tell, helped=helped)
    try:
        with (
            event.install_listener("numba:compile", compiler),
            event.install_listener("numba:compiler_lock", compiler),
        ):
            yield
    finally:
        for helper in compiler.helpers:
            helper.kill()
            helper.wait()
