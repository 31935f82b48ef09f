"""An exact scheduler: the best possible plan, proved so, or the reason why something does not fit.

>>> import slotwise
>>> lessons = [{"id": "maths", "start": 9, "end": 11}, {"id": "art", "start": 10, "end": 12}]
>>> slotwise.assign(lessons).summary
'All 2 bookings placed on 2 resources. Proved optimal (sweep).'
"""

from slotwise._native import VERSION as __version__
from slotwise._native import InputError
from slotwise._result import Interrupted, Result
from slotwise._verbs import assign, fit, plan, split

__all__ = ["InputError", "Interrupted", "Result", "__version__", "assign", "fit", "plan", "split"]
