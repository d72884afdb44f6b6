"""Translates rights licences between OMA DRM REL, ODRL and MPEG-21 REL, and proves that the meaning is kept.

    import rel_translator as rel

    licence = rel.Licence.read("rental.oma.xml")
    result = licence.translate("odrl")
    rel.Licences([licence]).eval(action="play", asset="cid:film", at="2026-06-01").permitted

`Licence` reads one licence, `Licences` holds several and judges uses, `Batch` works through many on all cores, and
`Wallet` keeps licences and their use on disk. `rel_translator.spark` translates and audits DataFrames.
"""

from ._answers import Answer, Candidate, Choices, Culprit, LostRight, Owed, Step
from ._audit import Audit, Duty, Limit, Totals, Violation
from ._batch import Batch
from ._common import Decision, History, Message, Use
from ._description import Allowance, Description, Finding, Linted, Meter, Right
from ._engines import Compilation
from ._errors import Error, InputError, Refusal
from ._intersection import Exclusion, Intersection
from ._licence import Licence
from ._licences import Licences
from ._native import VERSION as _VERSION
from ._native import Compiled
from ._recheck import recheck, recheck_manifest
from ._translation import Certificate, Comparison, Difference, Rechecked, Report, Translation
from ._wallet import Added, Export, Holding, Left, Receipt, Remainder, Wallet

__version__ = _VERSION

__all__ = [
    "Added",
    "Allowance",
    "Answer",
    "Audit",
    "Batch",
    "Candidate",
    "Certificate",
    "Choices",
    "Comparison",
    "Compilation",
    "Compiled",
    "Culprit",
    "Decision",
    "Description",
    "Difference",
    "Duty",
    "Error",
    "Exclusion",
    "Export",
    "Finding",
    "History",
    "Holding",
    "InputError",
    "Intersection",
    "Left",
    "Licence",
    "Licences",
    "Limit",
    "Linted",
    "LostRight",
    "Message",
    "Meter",
    "Owed",
    "Receipt",
    "Rechecked",
    "Refusal",
    "Remainder",
    "Report",
    "Right",
    "Step",
    "Totals",
    "Translation",
    "Use",
    "Violation",
    "Wallet",
    "recheck",
    "recheck_manifest",
]
