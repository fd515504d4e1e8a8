"""3MF: an object for each part, with its units and, for colour printers, its texture."""

import zipfile
from collections.abc import Iterator, Sequence
from io import BytesIO
from itertools import count
from xml.sax.saxutils import quoteattr

import numpy as np

from ...images import png
from ...texturing.textured_mesh import TexturedMesh
from .number_text import decimals_for, lines

_UNITS = {"mm": "millimeter", "cm": "centimeter", "m": "meter", "in": "inch"}
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing"
_CONTENT_TYPES = {
    "rels": "application/vnd.openxmlformats-package.relationships+xml",
    "model": "application/vnd.ms-package.3dmanufacturing-3dmodel+xml",
    "png": "image/png",
}


def threemf_bytes(meshes: Sequence[TexturedMesh], units: str) -> bytes:
    textures = [f"/3D/Textures/{n + 1}.png" for n in range(len(meshes))]
    types = "".join(
        f'<Default Extension="{suffix}" ContentType="{kind}"/>'
        for suffix, kind in _CONTENT_TYPES.items()
    )
    members: dict[str, str | bytes] = {
        "[Content_Types].xml": f'{_XML}<Types xmlns="{_PACKAGE}/content-types">{types}</Types>',
        "_rels/.rels": _relationships(["/3D/3dmodel.model"], "3dmodel"),
        "3D/3dmodel.model": b"".join(_document(meshes, textures, units)),
        "3D/_rels/3dmodel.model.rels": _relationships(textures, "3dtexture"),
    }
    members |= {name[1:]: png(m.texture) for name, m in zip(textures, meshes, strict=True)}
    buffer = BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            # A ZipInfo has a fixed date, so the same shell gives the same bytes.
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, compresslevel=3)
    return buffer.getvalue()


def _relationships(targets: Sequence[str], kind: str) -> str:
    entries = "".join(
        f'<Relationship Id="r{n}" Target="{target}" Type="{_SCHEMAS}/2013/01/{kind}"/>'
        for n, target in enumerate(targets)
    )
    return f'{_XML}<Relationships xmlns="{_PACKAGE}/relationships">{entries}</Relationships>'


def _document(
    meshes: Sequence[TexturedMesh], textures: Sequence[str], units: str
) -> Iterator[bytes]:
    yield (
        f'{_XML}<model unit="{_UNITS[units]}" xml:lang="en" xmlns="{_SCHEMAS}/core/2015/02" '
        f'xmlns:m="{_SCHEMAS}/material/2015/02">\n<resources>\n'
    ).encode()
    ids, items = count(1), ""
    for mesh, texture in zip(meshes, textures, strict=True):
        picture = next(ids)
        yield (
            f'<m:texture2d id="{picture}" path="{texture}" contenttype="image/png" '
            'tilestyleu="clamp" tilestylev="clamp"/>\n'
        ).encode()
        for name, part in mesh.parts():
            group, body = next(ids), next(ids)
            yield f'<m:texture2dgroup id="{group}" texid="{picture}">\n'.encode()
            yield lines('<m:tex2coord u="{}" v="{}"/>\n', part.uvs, 6)
            yield b"</m:texture2dgroup>\n"
            label = quoteattr("".join(c if c.isprintable() else " " for c in name))
            opening = f'<object id="{body}" name={label} type="model" pid="{group}" pindex="0">'
            yield opening.encode()
            yield from _mesh(part, group)
            yield b"</object>\n"
            items += f'<item objectid="{body}"/>'
    yield f"</resources>\n<build>{items}</build>\n</model>\n".encode()


def _mesh(part: TexturedMesh, group: int) -> Iterator[bytes]:
    first, point = part.weld()
    positions = part.vertices[first]
    yield b"<mesh><vertices>\n"
    yield lines('<vertex x="{}" y="{}" z="{}"/>\n', positions, decimals_for(positions))
    yield b"</vertices><triangles>\n"
    triangle = (
        f'<triangle v1="{{}}" v2="{{}}" v3="{{}}" pid="{group}" p1="{{}}" p2="{{}}" p3="{{}}"/>\n'
    )
    yield lines(triangle, np.hstack([point[part.faces], part.faces]))
    yield b"</triangles></mesh>"
