"""Hooks for MkDocs. The site is laid out like the repository, so the pages' links work in both."""

import json
import re
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).resolve().parents[1]
SOURCES = (
    "*.md",
    "LICENSE",
    "CITATION.cff",
    "docs/*.md",
    "docs/*.ipynb",
    "docs/images/*",
    "encodings/**/*.*",
)


def on_files(files, config):
    for file in [file for file in files if file.src_dir == config.docs_dir]:
        files.remove(file)
    for path in sorted(path for pattern in SOURCES for path in ROOT.glob(pattern)):
        name = path.relative_to(ROOT).as_posix()
        files.append(File(name, str(ROOT), config.site_dir, config.use_directory_urls))
        if path.suffix == ".ipynb":
            page = name.removesuffix(".ipynb") + ".md"
            files.append(File.generated(config, page, content=as_markdown(path)))


def on_page_markdown(markdown, page, **_):
    """A link to a notebook leads to its page, which offers the notebook itself."""
    if page.file.generated_by:
        return f"{markdown}\n\n[Download this notebook]({page.file.name}.ipynb)"
    return re.sub(r"\.ipynb\)", ".md)", markdown)


def as_markdown(notebook):
    """The cells, with the outputs that are stored in the notebook."""
    parts = []
    for cell in json.loads(notebook.read_text("utf-8"))["cells"]:
        source = "".join(cell["source"])
        parts.append(source if cell["cell_type"] == "markdown" else f"```python\n{source}\n```")
        for output in cell.get("outputs", ()):
            data = output.get("data") or {"text/plain": output.get("text", "")}
            if "image/png" in data:
                parts.append(
                    f'<img alt="" src="data:image/png;base64,{data["image/png"].strip()}">'
                )
            elif "text/html" in data:
                parts.append("".join(data["text/html"]))
            elif text := "".join(data["text/plain"]).strip():
                parts.append(f"```text\n{text}\n```")
    return "\n\n".join(parts)
