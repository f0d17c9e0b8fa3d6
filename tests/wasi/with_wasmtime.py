"""Runs the WASI command that is the first argument under Wasmtime, which `pip install wasmtime` gives."""

import sys

import wasmtime

streams = wasmtime.WasiConfig()
streams.inherit_stdin()
streams.inherit_stdout()
streams.inherit_stderr()
streams.argv = sys.argv[1:]
streams.preopen_dir(".", ".")
store = wasmtime.Store()
store.set_wasi(streams)
linker = wasmtime.Linker(store.engine)
linker.define_wasi()
instance = linker.instantiate(store, wasmtime.Module.from_file(store.engine, sys.argv[1]))
try:
    instance.exports(store)["_start"](store)
except wasmtime.ExitTrap as ending:
    sys.exit(ending.code)
