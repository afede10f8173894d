"""Runs an image on the LAPU-128 author's emulator, without the state that it prints at every step.

Usage: drive_emulator.py EMULATOR IMAGE COUNT V1... V2..., with raw Q32.32 parts.
"""
import runpy
import sys

path, image, count, *parts = sys.argv[1:]
emulator = runpy.run_path(path)
machine = emulator["Machine"](emulator["MachineConfig"]())
program = emulator["load_hex"](image)
execute = emulator["exec_one"]

lanes = [(int(re), int(im)) for re, im in zip(parts[::2], parts[1::2])]
machine.s[1] = (int(count) << 32, 0)
machine.v[1], machine.v[2] = lanes[:8], lanes[8:]
while 0 <= machine.pc < len(program):
    execute(machine, program[machine.pc], len(program))
print("v3 = i64", [part for lane in machine.v[3] for part in lane])
