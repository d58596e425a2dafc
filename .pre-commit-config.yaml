# The hooks run the tools of the dev extra, so that they agree with CI.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --fix --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: system
        types: [python]
      - id: clang-format
        name: clang-format
        entry: clang-format -i
        language: system
        files: ^eic_sat/.*\.[ch]pp$
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        files: ^eic_sat/.*\.pyi?$
        pass_filenames: false
      - id: lint-imports
        name: directions of imports
        entry: lint-imports
        language: system
        files: ^eic_sat/.*\.py$
        pass_filenames: false
