"""The problem, as the command line, `verify` and `warmup` know it."""

from derand.framework.declaration import (
    BUDGET,
    COVER_FIELDS,
    SEARCH,
    SEARCHING,
    VERTICES,
    Command,
    Field,
    Problem,
    costs,
)

PROBLEM = Problem(
    __package__,
    "vertex_cover:vertex_cover",
    command=Command(
        "vertex-cover",
        "A minimal vertex cover, in which loops are ignored: a vertex on each line.",
        (VERTICES,),
        "command:check",
        options=(costs("labels", own="vertex_weights"), *SEARCH, BUDGET),
        fields=(*COVER_FIELDS, Field("partners", is_list=True), Field("cliques", is_list=True)),
    ),
    warm_ups=(SEARCHING, {"costs": 0.5, **SEARCHING}),
)
