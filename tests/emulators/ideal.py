"""The yardstick for a driver's speed: a sender that never lets the machine wait."""


def ideal_seconds(machine, program: bytes) -> float:
    """Plots `program` on a fresh machine and returns its plot_seconds.

    The sender sees into the receive buffer, and sends as soon as there is room. The machine is
    left with the resulting track and violations.
    """
    machine.host_flow = {"ideal"}
    machine.send(program + machine.ENDINGS[-1:])
    machine.run()
    if machine.backlog or not machine.is_still:
        raise RuntimeError(f"the machine stopped before the program's end: {machine.violations}")
    return machine.plot_seconds
