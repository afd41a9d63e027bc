"""Slides for each sitting, made from the lessons."""
