"""What the daemon answers. docs/protocol.md explains the fields."""

from dataclasses import dataclass, fields, is_dataclass
from typing import Any, TypeVar, get_args, get_origin

from . import messages

Report = TypeVar("Report")


@dataclass(frozen=True)
class JobReport(messages.JobReport):
    @property
    def is_over(self) -> bool:
        return self.state in ("done", "cancelled", "failed")

    @property
    def is_stopped_for_loss(self) -> bool:
        return self.wants in ("cut", "incomplete")


def report_from(kind: type[Report], message: Any) -> Report:
    values: dict[str, Any] = {}
    for field in fields(kind):
        value = getattr(message, field.name)
        if get_origin(field.type) is list:
            item_kind: Any = get_args(field.type)[0]
            is_report = is_dataclass(item_kind)
            value = [report_from(item_kind, item) if is_report else item for item in value]
        values[field.name] = value
    return kind(**values)
