"""The Network page: many approaches, ranked and on a map."""
