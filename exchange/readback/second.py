"""What Arris, a kernel that shares no code with Open CASCADE, makes of a STEP file."""

from dataclasses import dataclass
from pathlib import Path

import arris

# Arris takes minutes to integrate over these, so such a file is only read and checked.
SPLINE_SURFACES = ("B_SPLINE_SURFACE", "SURFACE_OF_REVOLUTION")


@dataclass(frozen=True)
class Reading:
    refusals: list[str]
    solids: int
    volume: float | None


def read(path: Path) -> Reading:
    model, text, volume = arris.Model(), path.read_text(), None
    try:
        solids = model.read_step(text).solids
        if not any(kind in text for kind in SPLINE_SURFACES):
            volume = sum(model.mass_properties(solid.body).volume for solid in solids if solid.body is not None)
    except arris.ArrisError as error:
        return Reading([str(error)], 0, None)
    return Reading([solid.refusal.message for solid in solids if solid.refusal is not None], len(solids), volume)
