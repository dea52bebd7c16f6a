"""A parts list or an FMECA as components. Importing it again updates them by name."""

from phmstudio.fitting.parts.columns import PART_MEANINGS
from phmstudio.fitting.parts.importing import ImportedParts, Setting, import_parts

__all__ = ["PART_MEANINGS", "ImportedParts", "Setting", "import_parts"]
