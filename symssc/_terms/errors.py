"""The one family of exceptions that the library raises."""


class SymsscError(Exception):
    """Anything that keeps symssc from answering. The message is one line that names the cause."""


class InputError(SymsscError, ValueError):
    """A formula or another input cannot be read, or is past a limit."""


class OptionError(SymsscError, ValueError):
    """An option has a wrong value, or contradicts another."""


class InternalError(SymsscError):
    """A check has caught a fault in symssc itself."""

    def __str__(self) -> str:
        return f"internal error: {self.args[0]}"


def printable(text: object) -> str:
    """Escape what could end a line or steer a terminal, so that a name stays plain text."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


def shown(value: object) -> str:
    """A wrong argument, short enough for a message."""
    try:
        text = printable(repr(value))
    except ValueError:  # an integer of more digits than Python prints
        return "so large a number"
    return text if len(text) <= 80 else f"{text[:77]}..."
