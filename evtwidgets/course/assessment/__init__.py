"""Assignments whose truth is known, and their marking."""
