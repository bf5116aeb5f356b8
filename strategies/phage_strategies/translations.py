"""The built-in translations, which join the registry as any plugin's would."""

from phage.plugin import MOVEH, PAULI, Translation, hookimpl


@hookimpl
def phage_translations() -> list[Translation]:
    return [PAULI, MOVEH]
