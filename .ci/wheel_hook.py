"""Puts compiled kernels into a wheel, if `make wheel` names a folder of them. Otherwise idle."""

import os
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class KernelsHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if folder := os.environ.get("DERAND_KERNELS"):
            build_data["force_include"][folder] = "derand/kernels"
            build_data.update(pure_python=False, infer_tag=True)
