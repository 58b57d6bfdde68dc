"""Runs a command, such as `isoline bench`, and disturbs it.

disturb.py compete COMMAND...        other processes take a third of all cores meanwhile
disturb.py stall AFTER COMMAND...    the command's process is stopped for 30 s, AFTER seconds from its start
"""

import multiprocessing
import os
import resource
import signal
import subprocess
import sys
import time

SHARE = 1 / 3
STALL_SECONDS = 30
# The scheduler shares a busy core among its threads, so one competitor for each core would get less than it asks for.
COMPETITORS_A_CORE = 4


def burn(share_of_a_core: float, parent: int) -> None:
    start = time.monotonic()
    while os.getppid() == parent:
        while time.process_time() < share_of_a_core * (time.monotonic() - start):
            sum(range(10_000))
        time.sleep(0.1)


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def compete(command: list[str]) -> int:
    cores = len(os.sched_getaffinity(0))
    competitors = [
        multiprocessing.get_context("fork").Process(
            target=burn, args=(SHARE / COMPETITORS_A_CORE, os.getpid()), daemon=True
        )
        for _ in range(COMPETITORS_A_CORE * cores)
    ]
    start = time.monotonic()
    for competitor in competitors:
        competitor.start()
    status = subprocess.call(command)
    of_command = children_seconds()
    for competitor in competitors:
        competitor.terminate()
        competitor.join()
    taken = (children_seconds() - of_command) / (time.monotonic() - start)
    print(f"The competitors took {taken:.2f} of {cores} cores.")
    return status


def stall(after_seconds: float, command: list[str]) -> int:
    with subprocess.Popen(command) as process:
        try:
            process.wait(after_seconds)
            print("The command ended before the stall.", file=sys.stderr)
            return 1
        except subprocess.TimeoutExpired:
            process.send_signal(signal.SIGSTOP)
        try:
            time.sleep(STALL_SECONDS)
        finally:
            process.send_signal(signal.SIGCONT)
        return process.wait()


def main(arguments: list[str]) -> int:
    if len(arguments) > 1 and arguments[0] == "compete":
        return compete(arguments[1:])
    if len(arguments) > 2 and arguments[0] == "stall" and arguments[1].isdigit():
        return stall(int(arguments[1]), arguments[2:])
    print(__doc__, file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
