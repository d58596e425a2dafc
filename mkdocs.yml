site_name: eic-sat
strict: true
site_dir: build/site
use_directory_urls: false  # so that the built site also opens from a folder
hooks: [docs/hooks.py]
theme:
  name: readthedocs
  highlightjs: false
markdown_extensions:
  - toc
  - tables
  - fenced_code
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            members_order: source
            separate_signature: true
            docstring_section_style: list
            filters: ["!^_"]
nav:
  - Home: README.md
  - For everyone:
      - docs/tutorial.md
      - docs/interface.md
      - docs/reference.md
      - docs/input-formats.md
      - docs/coded-blocks.md
      - docs/pictures.md
      - docs/stopping.md
      - CHANGELOG.md
  - For researchers:
      - docs/methods.md
      - docs/studies.md
      - docs/placements.md
      - docs/reasons.md
      - docs/certificates.md
      - docs/fields.md
      - docs/rates.md
      - docs/long-proofs.md
      - docs/results.md
      - docs/paper.md
  - For engineers:
      - docs/bytes.md
      - docs/real-bytes.md
  - For contributors:
      - CONTRIBUTING.md
      - docs/architecture.md
      - docs/performance.md
      - encodings/README.md
      - encodings/centralized.md
      - encodings/elimination.md
      - encodings/decentralized.md
      - encodings/task.md
      - encodings/cover.md
      - encodings/coded.md
      - encodings/fields.md
