"""The HTML report of an evaluation."""

from rtbci.training.report.page import write_model_report, write_report

__all__ = ["write_model_report", "write_report"]
