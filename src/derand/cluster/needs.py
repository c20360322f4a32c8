"""What each greedy rule must see of a row. Cut down to that, the row leads to the same choices."""

from typing import NamedTuple

from derand.greedy.states import IN, OUT


class Needs(NamedTuple):
    #: The neighbours that run in the same step.
    running: bool = True
    #: A neighbour for each code that any has been given.
    each_code: bool = False
    #: The first undecided neighbour of a later step, and after it only the row's last. Such a rule
    #: needs whole rows if a team is alone or retries, and its code names a partner that it decides.
    a_later_one: bool = False
    whole: bool = False
    #: A neighbour with the first of these codes gives the vertex the second. 0 for neither.
    excluded_by: int = 0
    excluded: int = 0


#: By the rule's name.
NEEDS = {
    "independent set": Needs(excluded_by=IN, excluded=OUT),
    "colouring": Needs(each_code=True),
    "matching": Needs(a_later_one=True),
}
