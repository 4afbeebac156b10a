"""A controller's high-resolution log: from its events to a measured approach, and a trial.

An *event* is a signal, a time, a code and a parameter, by the Indiana enumerations. Times are
seconds since 1970 on the controller's own clock, which has no zone.
"""
