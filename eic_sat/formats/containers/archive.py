"""Zip archives, which is what .npz files and workbooks are."""

import io
import zipfile
from collections.abc import Iterator

from eic_sat.base import limits
from eic_sat.errors import InstanceError
from eic_sat.formats.readers.libraries import parsing
from eic_sat.formats.record import Section


def sections(data: bytes) -> Iterator[Section]:
    with parsing("zip (a damaged workbook? save the sheet as CSV)"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile never unpacks more than a member declares.
    size = sum(member.file_size for member in archive.infolist())
    limits.require_at_most(size, limits.MAX_FILE_BYTES, "bytes once the archive is unpacked")
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        from eic_sat.formats.containers.workbook import sheets

        return sheets(archive, data)
    if names and all(name.endswith(".npy") for name in names):
        from eic_sat.formats.containers.numpy_files import npz_sections

        return npz_sections(archive, data)
    if "content.xml" in names or "xl/workbook.bin" in names:
        raise InstanceError("this kind of workbook is not read; save the sheet as CSV or .xlsx")
    raise InstanceError("this zip archive is no workbook or .npz file; unpack it")
