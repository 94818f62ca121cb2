"""Errors, findings and settings: the only package that every other one may import."""
