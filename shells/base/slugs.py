"""Names in the one spelling that is compared, and that is safe in a path."""

import re
import unicodedata


def slug(name: str) -> str:
    """A name in small letters with hyphens, which is how shipped names are spelt."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", "-", plain.casefold()).strip("-")


def ascii_slug(name: str, longest: int = 100) -> str:
    """The same in ASCII alone and never empty, for a file, a folder or an object."""
    words = re.findall("[a-z0-9]+", slug(name).encode("ascii", "ignore").decode())
    return "-".join(words)[:longest] or "shell"
