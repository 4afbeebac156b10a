"""A day's demand from planners' own count sheets.

`reading` leads the way: a file's `sheets` are searched for times that run `down` or `across`,
which gives runs of counted `intervals`, and their mean by the hour is a `series`.
"""
