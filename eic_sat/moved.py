"""Where the classes of older pickles live now. A pickle names a module, which must still import."""

import importlib
from importlib.machinery import ModuleSpec
from types import ModuleType

# By former module, the one that has its classes today. A package has none.
_HOMES = {
    "eic_sat.base.fields": "eic_sat.problem.messages",
    "eic_sat.code_parts": "eic_sat.problem.messages",
    "eic_sat.instance": "eic_sat.problem.instance",
    "eic_sat.rates": None,
    "eic_sat.rates.result": "eic_sat.problem.rate",
    "eic_sat.solution": "eic_sat.problem.solution",
    "eic_sat.verifier": None,
    "eic_sat.verifier.decoding": "eic_sat.check.decoding",
    "eic_sat.verifier.fields": "eic_sat.check.decoding",
    "eic_sat.verifier.losses": "eic_sat.check.decoding",
}
_RENAMED = {"Decoder": "Derived", "FieldDecoder": "Derived", "LossyDecoder": "derived_after_losses"}


class FormerModules:
    """An import finder and loader, which Python asks only about modules that it has not found."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name not in _HOMES:
            return None
        return ModuleSpec(name, self, is_package=_HOMES[name] is None)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """The usual empty module will do."""

    def exec_module(self, module: ModuleType) -> None:
        if home := _HOMES[module.__name__]:
            names = vars(importlib.import_module(home))
            vars(module).update({name: names[name] for name in names if name[0] != "_"})
            vars(module).update({old: names[new] for old, new in _RENAMED.items() if new in names})
