"""The built-in identity files and their tags, which join as any plugin's would."""

from importlib.resources import files
from pathlib import Path

from phage.plugin import Identity, InputError, Tag, cubic, hookimpl
from phage_strategies.convolution.schemes import scheme_of


@hookimpl
def phage_identity_folders() -> list[Path]:
    return [Path(str(files("phage_identities")))]


@hookimpl
def phage_identity_tags() -> list[Tag]:
    return [
        Tag("paper", "joins the strategy 'paper'"),
        Tag("scheme", "marks a multiplication scheme", _check_scheme),
        Tag("flip", "marks a move of the strategy 'flips'", _check_flip),
        Tag("rule", "keeps an identity of the library out of the searches"),
    ]


def _check_scheme(identity: Identity) -> None:
    for instance in identity.instances():
        scheme_of(identity.name, instance)


def _check_flip(identity: Identity) -> None:
    if not cubic.rules_of({identity.name: identity}):
        raise InputError(
            f"the identity '{identity.name}' is tagged as a flip, but 'flips' needs as 'left' up "
            "to four CCZs on independent factors, and as 'right' CCZs on sums of those"
        )
