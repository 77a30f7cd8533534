"""numba pipelines that compile an entry and all its kernels as one program.

numba optimises every function together with all that it calls, and turns that into machine code. Down a
chain of ten calls the last function is so compiled ten times. Here both steps are left to the entry.
"""

from typing import Any

import numba
from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _KernelLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class _EntryLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        # With every caller in sight, LLVM can drop the many arrays that a kernel is passed and does not use.
        # Private, not internal: the JIT would bind other code's calls to an altered copy that kept its name.
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.private
        super()._optimize_final_module()


class _KernelCompiler(Compiler):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        context = self.state.targetctx
        self.state.library = _KernelLibrary(context.codegen(), "kernel")
        # numba wants a built-in function of its own to file each kernel under. Nothing calls it.
        self.state.targetctx = context.subtarget(get_executable=lambda *_: [].clear)


class _EntryCompiler(Compiler):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _EntryLibrary(self.state.targetctx.codegen(), "entry")
        self.state.library.enable_object_caching()


# These pipelines rely on numba's internals, so a newer, untried numba compiles in the usual, slower way.
_IS_TRIED = numba.version_info.short <= (0, 68)
KERNEL_OPTIONS = {"pipeline_class": _KernelCompiler} if _IS_TRIED else {}
ENTRY_OPTIONS = {"pipeline_class": _EntryCompiler} if _IS_TRIED else {}
