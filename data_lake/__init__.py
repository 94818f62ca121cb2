"""Table declarations, storage, versions and lineage."""
