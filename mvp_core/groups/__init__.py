"""Groups as plain data: conditions on what is known before the outcome, joined by AND."""

from mvp_core.groups.condition import BLANK, Condition
from mvp_core.groups.group import EVERYONE, MAX_GROUPS, MAX_NEW_LABELS, ROUND, Group

__all__ = ["BLANK", "EVERYONE", "MAX_GROUPS", "MAX_NEW_LABELS", "ROUND", "Condition", "Group"]
