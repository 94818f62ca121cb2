"""Prefect flows: order, fan-out and what is published."""
