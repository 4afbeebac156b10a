"""Scenario files: decoding, YAML, in-place saving, the schema and the bundled examples."""
