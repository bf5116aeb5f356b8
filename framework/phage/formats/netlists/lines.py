"""Reading lines of numbers, with errors that name their place."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from phage.errors import InputError, Problem, counted
from phage.support import limits

_MOST_DIGITS = 18


class Lines:
    """Gives the words of each line that is not blank. `number` is that of the last one given."""

    def __init__(self, text: str, source: str) -> None:
        self.source, self.number = source, 0
        self._lines = text.split("\n")
        self._rest = enumerate(map(str.split, self._lines), 1)

    def __iter__(self) -> Iterator[list[str]]:
        for number, words in self._rest:
            if words:
                self.number = number
                yield words

    @property
    def is_unfinished(self) -> bool:
        """Whether the file ends with the last word given, so that it may be cut short."""
        return self.number == len(self._lines) and not self._lines[-1][-1].isspace()

    def next(self, what: str) -> list[str]:
        for words in self:
            return words
        raise self.error(f"the file ends here, before {what}")

    def several(self, count: int, noun: str) -> Iterator[list[str]]:
        """As many lines as the header has promised."""
        found = 0
        for found, words in zip(range(1, count + 1), self, strict=False):  # noqa: B007
            yield words
        if found < count:
            promised = f"the header promises {counted(count, noun)}"
            raise self.error(f"the file ends here, after {found:,}, but {promised}")

    def numbers(self, words: Sequence[str], first: int = 0) -> list[int]:
        """`first` is the place of the first of these words in their line."""
        digits = "".join(words)
        if not (digits.isascii() and digits.isdigit() and len(digits) <= _MOST_DIGITS):
            for place, word in enumerate(words, first):
                if not (word.isascii() and word.isdigit()):
                    raise self.error(f"expected a whole number, not '{word[:40]}'", place)
                if len(word) > _MOST_DIGITS:
                    raise self.error("this number is too large", place)
        return [*map(int, words)]

    def require(self, amount: int, limit: int, what: str, word: int = 0) -> None:
        try:
            limits.require(amount, limit, what)
        except limits.LimitError as error:
            raise limits.LimitError(*self.error(str(error), word).problems) from None

    def error(self, message: str, word: int | None = None, line: int = 0) -> InputError:
        """At a word of a line, by default of the last one given."""
        line = line or self.number
        text = self._lines[line - 1] if line else ""
        starts = [match.start() + 1 for match in re.finditer(r"\S+", text)]
        column = 0 if word is None or not starts else starts[min(word, len(starts) - 1)]
        return InputError(Problem(message, self.source, line, column, text))
