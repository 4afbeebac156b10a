"""Cars and trucks that brake and accelerate, on one lane, in metres and seconds.

Places are measured along the road with the stop line at 0, so the approach is negative. Time 0 is
the start of a green.
"""
