"""Reading .qc and .tfc, which differ only in habits."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import ClassVar

from lark import Token

from phage.circuit import Layout
from phage.errors import counted, suggest
from phage.formats.netlist.reader import NetlistReader, Operand, Spelling
from phage.formats.reading.angles import Arithmetic
from phage.formats.reading.memo import UNNAMED, Scope
from phage.formats.reading.reader import Batch, Mistake, Node, integer, lines
from phage.formats.reading.routine import Modifiers

_KEPT = (".i", ".o", ".c", ".ol", ".ov")


@dataclass
class _Subcircuit(Scope):
    """Its wires are its parameters, and then those of the main circuit that it names itself."""

    name: str = ""
    parameters: int = 0
    captured: dict[int, int] = field(default_factory=dict)

    def capture(self, wire: int) -> int:
        return self.captured.setdefault(wire, self.parameters + len(self.captured))


class QcReader(NetlistReader):
    grammar = "qc"
    word = re.compile(r"([^\s,']+)")
    numbered: ClassVar = {"t": Spelling("x"), "f": Spelling("swap")}
    spellings: ClassVar = {
        **{name: Spelling(name) for name in ("h", "x", "y", "z", "s", "sdg", "swap")},
        **{name: Spelling(name, 1) for name in ("t", "tdg", "rx", "ry")},
        **dict.fromkeys(("tof", "toffoli", "not", "cnot"), Spelling("x")),
        **dict.fromkeys(("f", "fred", "fredkin"), Spelling("swap")),
        "zd": Spelling("z"),
        "p": Spelling("s"),
        "v": Spelling("sx"),
        "i": Spelling("id", 1),
        "rz": Spelling("p", 1),
        "cx": Spelling("x", 2),
        "ccx": Spelling("x", 3),
        "cz": Spelling("z", 2),
        "ccz": Spelling("z", 3),
        "cswap": Spelling("swap", 3),
    }

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text, name)
        self._subcircuits: dict[str, _Subcircuit] = {}
        self._inputs: dict[str, int] = {}
        """Where each name of `.i` stands, which may be above `.v`."""
        self._open = self._declared = self._main_begun = False

    def finish(self) -> Layout:
        if self._open:
            raise Mistake("the file ends before END; is it cut short?")
        if not self._main_begun:
            raise Mistake("there is no main circuit between BEGIN and END")
        for name, offset in self._inputs.items():
            if name not in self.main.wires:
                self.offset = offset
                self.stop(f"the input '{name}' is not in '.v'{suggest(name, self.main.wires)}")
        return super().finish()

    def statements(self, code: str) -> Iterator[Batch]:
        return lines(code.replace(";", "\n"))

    def on_directive(self, directive: Token, listed: Token | None) -> None:
        key, words = directive.lower(), [] if listed is None else _words(listed)
        if key not in (".v", *_KEPT):
            raise Mistake(f"unknown line '{directive}'{suggest(key, ('.v', *_KEPT))}", directive)
        if self._open or self._main_begun:
            raise Mistake(f"'{directive}' must come before BEGIN", directive)
        if key == ".v":
            self._declared = True
            self.declare(words)
            return
        if key == ".i":
            indent = directive.start_pos or 0
            self._inputs |= {word: self.offset - indent + (word.start_pos or 0) for word in words}
        self.header[key] = (*self.header.get(key, ()), *map(str, words))

    def on_begin(self, name: Token | None, *parameters: Token) -> None:
        was_open, self._open = self._open, True
        if was_open:
            raise Mistake("BEGIN comes before the END of the circuit above")
        if not self._declared:
            self.stop("a '.v' line must list the wires before BEGIN")
        if name is None or (name.lower() == "main" and not parameters):
            if self._main_begun or parameters:
                raise Mistake("only the one main circuit may be without a name")
            self._main_begun, self.scope = True, self.main
            return
        self.scope = _Subcircuit(name=str(name), parameters=len(parameters))
        self.declare(parameters)
        if name in self._subcircuits:
            raise Mistake(f"the subcircuit '{name}' is defined twice", name)

    def on_end(self, name: Token | None) -> None:
        if not self._open:
            raise Mistake("END has no BEGIN")
        ended, self._open, self.scope = self.scope, False, self.main
        self.main.forget()  # no gate may follow
        own = "main"
        if isinstance(ended, _Subcircuit):
            self._subcircuits[own := ended.name] = ended
        if name is not None and name.lower() != own.lower():
            raise Mistake(f"this ends '{own}', not '{name}'", name)

    def on_gate(
        self,
        name: Token,
        star: Token | None,
        angle: Node | None,
        times: Token | None,
        listed: Node,
    ) -> None:
        if not self._open:
            raise Mistake(f"'{name}' is outside BEGIN and END", name)
        operands = [Operand(o.children[0], bool(o.children[1])) for o in listed.children]
        how = Modifiers(inverse=bool(star), times=integer(times) if times else 1)
        if isinstance(self.scope, _Subcircuit) and name == self.scope.name:
            raise Mistake(f"the subcircuit '{name}' calls itself", name)
        if name in self._subcircuits and angle is None:
            self._call(name, operands, how)
        elif name.lower() == "t" and len(operands) > 1:
            raise Mistake(
                f"'{name}' on several wires is a Toffoli to some tools and a controlled T to "
                "others; write 'tof' for a Toffoli",
                name,
            )
        else:
            self.place(name, operands, how, () if angle is None else (Arithmetic().angle(angle),))

    def wire(self, name: Token) -> int:
        outer = name not in self.scope.wires and name in self.main.wires
        return self._reach(self.main.wires[name]) if outer else super().wire(name)

    def _reach(self, wire: int) -> int:
        """A wire of the main circuit, as the current routine numbers it."""
        return self.scope.capture(wire) if isinstance(self.scope, _Subcircuit) else wire

    def _call(self, name: Token, operands: list[Operand], how: Modifiers) -> None:
        callee = self._subcircuits[name]
        if len(operands) != callee.parameters:
            wanted = counted(callee.parameters, "wire")
            raise Mistake(f"'{name}' takes {wanted}, not {len(operands)}", name)
        captured = [self._reach(wire) for wire in callee.captured]
        wires = (*self.targets(operands), *captured)
        if len(set(wires)) < len(wires):
            raise Mistake(f"'{name}' is given a wire that it also uses by name", name)
        self.operands += [UNNAMED] * len(captured)
        self.scope.routine.call(callee.routine, wires, how)


def _words(listed: Token) -> list[Token]:
    """The grammar takes a list of names as one token, since it may have a million."""
    start = listed.start_pos or 0
    return [Token("WORD", m[0], start + m.start()) for m in re.finditer(r"[^\s,]+", listed)]
