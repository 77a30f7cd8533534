"""A numba pipeline for kernels, which only ever run as a part of an entry.

numba optimises every function together with all that it calls, and turns that into machine code. Down a
chain of ten calls the last function is so compiled ten times. This pipeline leaves both steps to the entry.
"""

from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# It leans on numba's internals. Versions that it was not tried with compile in the usual way, more slowly.
_IS_TRIED = numba.version_info.short <= (0, 68)


class _Unfinished(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class _ForLinking(Compiler):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        context = self.state.targetctx
        self.state.library = _Unfinished(context.codegen(), "kernel")
        # numba wants a built-in function of its own to file each kernel under. Nothing calls it.
        self.state.targetctx = context.subtarget(get_executable=lambda *_: [].clear)


OPTIONS = {"pipeline_class": _ForLinking} if _IS_TRIED else {}
