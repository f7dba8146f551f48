"""Runs a command on a terminal, types an answer at each prompt, and prints all that it showed.

usage: terminal.py [PROMPT ANSWER]... -- COMMAND...
"""
import os
import pty
import signal
import sys

split = sys.argv.index('--')
script, command = sys.argv[1:split], sys.argv[split + 1:]
child, terminal = pty.fork()
if child == 0:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job inherits it ignored
    os.execvp(command[0], command)

signal.alarm(120)
shown, answered = b'', 0
while True:
    try:
        more = os.read(terminal, 4096)
    except OSError:
        break
    if not more:
        break
    shown += more
    if script and script[0].encode() in shown[answered:]:
        answered = len(shown)
        os.write(terminal, script[1].encode() + b'\n')
        del script[:2]

sys.stdout.buffer.write(shown)
status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
sys.exit(f'never asked: {script[0]}' if script else status if status >= 0 else 128 - status)
