"""Rebuilds a linkage from its joints, drives it through its motion, and measures its error and every constraint."""

from linkwright.verification.applicability import check_problem
from linkwright.verification.verdict import Verdict, verify

__all__ = ["Verdict", "check_problem", "verify"]
