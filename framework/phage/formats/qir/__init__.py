"""QIR, the LLVM programs that Q# compiles to. PyQIR parses and builds them."""

from phage.errors import MissingExtraError

try:
    import pyqir  # noqa: F401
except ImportError as error:
    raise MissingExtraError.of("qir", "QIR") from error
