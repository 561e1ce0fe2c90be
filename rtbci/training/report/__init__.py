"""The HTML report of an evaluation."""

from rtbci.training.report.page import write_report

__all__ = ["write_report"]
