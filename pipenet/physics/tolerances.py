"""The tolerances that several rooms share. One that serves a single module stands at the top of that."""

ROUND_OFF = 1e-12
"""The share by which a number may differ from itself after a few conversions of unit."""
SUMMED_ROUND_OFF = 1e-9
"""The same for a number that long sums, a fit or a division of times have led to."""
NEXT_TO_NOTHING = 1e-30
"""Stands in for 0 under a division. It is far below any real value, and can still be squared."""
SAME_HEIGHT = 1e-3
"""Metres. People type heights to a millimetre at best."""
SAME_TIME = 1e-6
"""Seconds. Report times are sums of steps, and may miss a typed time by round-off."""
NO_HEAD = 1e-6
"""Metres. A solved head is not sure to less than this."""
