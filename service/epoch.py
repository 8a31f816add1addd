"""The name of one piece of work."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Epoch:
    job_id: str
    number: int
    island: int
    campaign_id: str | None = None
    sent: float = field(default=0.0, compare=False)
    """When it became due, or was sent again, on the database's clock."""

    @property
    def labels(self) -> dict[str, object]:
        """For the log."""
        return {"job_id": self.job_id, "campaign_id": self.campaign_id, "epoch": self.number, "island": self.island}
