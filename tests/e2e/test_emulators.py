"""The emulators are strict, and agree with the devices' documented figures. No daemon is used."""

import fcntl
import math
import os
import select
import socket
import subprocess
import sys
import termios
import time
from pathlib import Path

import pytest
from pytest import approx

import emulators
from emulators import Ebb, Grbl, Hpgl, Marlin, Station, ideal_seconds
from emulators.marlin import checksum
from harness import PATIENCE

BANNER = b"\r\nGrbl 1.1h ['$' for help]\r\n"
ZIGZAG = b"SP1;PD;" + b"PA4000,0;PA0,4000;" * 100


def talk(machine, data, seconds=None):
    """Sends, runs for `seconds` or to the end, and returns the replies."""
    machine.send(data)
    if seconds is None:
        machine.run()
    else:
        machine.advance(machine.now + seconds)
    return machine.read()


def framed(number, command):
    line = f"N{number} {command}"
    return f"{line}*{checksum(line)}\n".encode()


def has_violation(machine, words):
    return any(words in violation for violation in machine.violations)


def open_port(path):
    return open(os.open(path, os.O_RDWR | os.O_NOCTTY), "r+b", buffering=0)


def read_until(port, ending):
    data = b""
    while not data.endswith(ending):
        assert select.select([port], [], [], PATIENCE)[0], data
        data += os.read(port.fileno(), 1)
    return data


@pytest.mark.parametrize("flavour, oks", [("grbl", 2), ("fluidnc", 1), ("grblhal", 1)])
def test_only_grbl_takes_crlf_as_two_endings(flavour, oks):
    assert talk(Grbl(flavour), b"G21\r\n") == b"ok\r\n" * oks


@pytest.mark.parametrize(
    "line, code",
    [
        (b"%", 1),
        (b"G0 X", 2),
        (b"$Q", 3),
        (b"G0 X1." + b"0" * 75, 11),
        (b"M6", 20),
        (b"G0 X1e2", 20),
        (b"G1 X1", 22),
        (b"G0 X1 X2", 25),
    ],
)
def test_grbl_refuses_bad_lines(line, code):
    grbl = Grbl()
    assert talk(grbl, line + b"\n") == b"error:%d\r\n" % code
    assert len(grbl.violations) == 1


@pytest.mark.parametrize("line", [b"$110=500", b"$RST=*", b"G10 L20 P1 X0", b"G28.1"])
def test_an_eeprom_write_is_a_violation(line):
    grbl = Grbl()
    talk(grbl, line + b"\n")
    assert has_violation(grbl, "EEPROM")


def test_grbl_plans_15_moves_and_buffers_128_bytes():
    grbl = Grbl()
    assert talk(grbl, b"G91 G1 F60\n" + b"X1\n" * 16, 0.1).count(b"ok") == 1 + 15
    talk(grbl, b" " * 128, 0.1)
    assert not grbl.violations
    talk(grbl, b" ", 0.1)
    assert has_violation(grbl, "overrun")


def test_look_ahead_runs_straight_through_a_divided_line():
    whole = 100 / 100 + 100 / 500
    assert ideal_seconds(Grbl(), b"G1 X100 F6000") == approx(whole)
    pieces = b"G91 G1 F6000\n" + b"X2\n" * 50
    assert ideal_seconds(Grbl(), pieces) == approx(whole, abs=1e-3)


def test_a_corner_is_taken_at_the_junction_deviation_speed():
    sine = math.sqrt(0.5)
    corner = math.sqrt(500 * math.sqrt(2) * 0.01 * sine / (1 - sine))
    leg = 1 + (100**2 + (100 - corner) ** 2) / (2 * 500 * 100)
    assert ideal_seconds(Grbl(), b"G1 X100 F6000\nY100") == approx(2 * leg)


def test_a_hold_brakes_and_a_reset_then_keeps_the_position():
    grbl = Grbl()
    talk(grbl, b"G1 X200 F6000\n", 1)
    before = grbl.position[0]
    assert b"<Hold:1|" in talk(grbl, b"!?", 0.5)
    assert grbl.position[0] == approx(before + 100**2 / (2 * 500), abs=0.02)
    assert talk(grbl, b"\x18") == BANNER
    status = talk(grbl, b"?").decode()
    assert status.startswith("<Idle|MPos:") and "WCO:" in status
    assert float(status[11:].split(",")[0]) == approx(grbl.position[0], abs=0.01)
    assert b"WCO" not in talk(grbl, b"?")


def test_after_a_hold_a_lift_makes_no_step_sideways():
    grbl = Grbl()
    talk(grbl, b"G1 X200 Y70 F6000\n", 1)
    talk(grbl, b"!", 0.5)
    talk(grbl, b"\x18")
    grbl.put_at_origin()
    strokes = grbl.stroke_count
    talk(grbl, b"G0 Z5\n")
    assert grbl.position == (0, 0) and grbl.stroke_count == strokes


def test_a_held_stroke_resumes_as_one_line():
    grbl = Grbl()
    talk(grbl, b"G1 X200 F6000\n", 1)
    talk(grbl, b"!", 1)
    talk(grbl, b"~")
    assert grbl.track == [[(0, 0), (200, 0)]]


def test_a_reset_in_motion_is_an_alarm_after_a_stray_ok():
    grbl = Grbl()
    talk(grbl, b"G1 X200 F6000\nG4 P0\n", 1)
    assert talk(grbl, b"\x18").startswith(b"ok\r\nALARM:3\r\n" + BANNER)
    assert talk(grbl, b"G0 X0\n") == b"error:9\r\n"


def test_a_power_cycle_zeroes_the_counters_and_leaves_the_carriage():
    grbl = Grbl()
    talk(grbl, b"G0 Z5\nX10 Y10\nZ0\nG1 X200 F6000\n", 1.5)
    where = grbl.position
    grbl.reset()
    assert talk(grbl, b"?") == BANNER
    assert b"MPos:0.000,0.000,0.000" in talk(grbl, b"?")
    assert 10 < where[0] < 200 and grbl.position == where
    grbl.put_at_origin()
    talk(grbl, b"G0 Z5\nX5\nZ0\nZ5\n")
    assert grbl.track == [[(10, 10), where], [(5, 0)]]


def test_a_homed_grbl_works_in_negative_space():
    grbl = Grbl(settings={20: 1, 22: 1})
    assert b"<Alarm|" in talk(grbl, b"?")
    talk(grbl, b"$H\nG0 X-300 Y-200\nZ0\nX-290\n")
    assert grbl.track == [[(0, 0), (10, 0)]] and not grbl.violations
    assert b"ALARM:2" in talk(grbl, b"X1\n")
    assert talk(grbl, b"?") == b"" and has_violation(grbl, "out of range")


def test_grblhal_repeats_an_error_until_an_empty_line():
    grbl = Grbl("grblhal")
    grbl.inject_error()
    assert talk(grbl, b"G0 X1\nG0 X2\n\nG0 Y3\n") == b"error:20\r\n" * 2 + b"ok\r\n" * 2
    assert grbl.position == (0, 3) and not grbl.violations


def test_moving_before_the_servo_has_arrived_loses_ink():
    hasty, patient = Grbl(pen="servo"), Grbl(pen="servo")
    talk(hasty, b"M3 S30\nG1 X50 F6000\n")
    talk(patient, b"M3 S30\nG4 P0.1\nG1 X50 F6000\n")
    assert hasty.track[0][0][0] > 2
    assert patient.track == [[(0, 0), (50, 0)]]


def test_a_line_torn_by_the_cable_is_still_in_the_machine():
    grbl = Grbl()
    talk(grbl, b"G0 X123\n", 6.5 * 10 / 115200)
    grbl.cut_cable()
    talk(grbl, b"\n")
    assert grbl.position == (12, 0)


@pytest.mark.parametrize(
    "make, program",
    [(Grbl, b"G0 X301"), (Marlin, b"G0 Y-1"), (Hpgl, b"PA11041,0"), (Ebb, b"SM,100,-80,-80")],
)
def test_leaving_the_bed_is_a_violation(make, program):
    machine = make()
    ideal_seconds(machine, program)
    assert has_violation(machine, "out of range")


def test_marlin_mends_noise_with_a_resend():
    marlin = Marlin()
    assert talk(marlin, framed(0, "M110 N0") + b"; comment\n\n") == b"ok\n"
    marlin.corrupt_next_line()
    line = framed(1, "G1 X10 F3000")
    assert talk(marlin, line) == b"Error:checksum mismatch, Last Line: 0\nResend: 1\nok\n"
    assert talk(marlin, line) == b"ok\n"
    assert marlin.position == (10, 0) and not marlin.violations
    assert b"Resend: 2" in talk(marlin, framed(3, "M400"))
    assert has_violation(marlin, "Line Number")


def test_marlin_is_busy_until_motion_ends_and_dwells_in_milliseconds():
    marlin = Marlin()
    assert (
        talk(marlin, b"G1 X50 F600\nM400\n") == b"ok\n" + b"echo:busy: processing\n" * 2 + b"ok\n"
    )
    before = marlin.now
    talk(marlin, b"G4 P250\n")
    assert marlin.now - before == approx(0.25, abs=0.01)


def test_marlin_holds_16_moves_4_commands_and_128_bytes():
    marlin = Marlin()
    assert talk(marlin, b"G91\n" + b"G1 X1 F60\n" * 20 + b" " * 128, 0.1).count(b"ok") == 1 + 16
    assert not marlin.violations
    talk(marlin, b" ", 0.1)
    assert has_violation(marlin, "overrun")


def test_m280_does_not_wait_for_motion():
    marlin = Marlin(pen="servo")
    talk(marlin, b"G1 X50 F3000\nM280 P0 S30\n")
    assert marlin.track[0][0][0] < 10


@pytest.mark.parametrize("seconds, dots", [(0.05, []), (0.115, [[(0, 0)]])])
def test_a_servo_that_loses_its_power_stops_on_its_way(seconds, dots):
    marlin = Marlin(pen="servo", servo_contact=40, servo_lag=0.02)
    talk(marlin, b"M280 P0 S30\n", seconds)
    marlin.reset()
    marlin.run()
    assert marlin.pen_is_down == bool(dots)
    marlin.push_to(20, 20)
    talk(marlin, b"M280 P0 S90\n")
    assert marlin.track == dots and not marlin.pen_is_down


def test_m410_stops_at_once_and_m112_halts():
    marlin = Marlin()
    talk(marlin, b"G1 X100 F600\n", 1)
    talk(marlin, b"M410\n")
    assert marlin.position[0] == approx(10, abs=0.1)
    assert b"halted" in talk(marlin, b"M112\n")
    assert talk(marlin, b"M400\n") == b""


def test_the_7475a_answers_its_queries():
    hp = Hpgl()
    for query, answer in [
        (b"OI;", b"7475A"),
        (b"OH;", b"0,0,11040,7721"),
        (b"OP;", b"603,521,10603,7721"),
        (b"OS;", b"24"),
        (b"OS;", b"16"),
        (b"\x1b.B", b"1024"),
        (b"\x1b.O", b"8"),
        (b"PS0;OH;", b"0,0,16158,11040"),
    ]:
        assert talk(hp, query) == answer + b"\r"
    assert not hp.violations


@pytest.mark.parametrize(
    "text, query, code",
    [
        (b"ZZ;", b"OE;", 1),
        (b"PA1,2,3;", b"OE;", 2),
        (b"PA40000,0;", b"OE;", 3),
        (b"\x1b.B\x1b.B", b"\x1b.E", 10),
        (b"\x1b.Q", b"\x1b.E", 11),
        (b"\x1b.Mx", b"\x1b.E", 12),
        (b"\x1b.M;200:", b"\x1b.E", 13),
        (b"\x1b.@1;1;1:", b"\x1b.E", 14),
        (ZIGZAG, b"\x1b.E", 16),
    ],
    ids=lambda value: repr(value)[:16],
)
def test_hpgl_mistakes_have_their_error_codes(text, query, code):
    hp = Hpgl()
    talk(hp, text)
    assert hp.violations
    assert talk(hp, query) == b"%d\r" % code


def test_hpgl_draws_in_true_units_with_the_chosen_pen():
    hp = Hpgl()
    talk(hp, b"IN;PD;PU;SP2;PA402,402PDPR402,0,0,402;PU;SP3;PD;PU;")
    assert hp.track == [[(10, 10), (20, 10), (20, 20)], [(20, 20)]]
    assert hp.track_pens == [2, 3] and not hp.violations


def test_any_vs_cuts_the_acceleration():
    for setting, g in [(b"", 2), (b"VS38.1;", 0.5)]:
        seconds = ideal_seconds(Hpgl(), setting + b"PA8040,0;")
        assert seconds == approx(200 / 381 + 381 / (g * 9806.65))


def test_oa_does_not_prove_standstill():
    assert talk(Hpgl(), b"PA8000,0;OA;") != b"8000,0,0\r"
    assert talk(Hpgl(oa_waits=True), b"PA8000,0;OA;") == b"8000,0,0\r"


def test_view_suspends_plotting_and_withholds_esc_l():
    hp = Hpgl("7440A")
    hp.press_view()
    assert talk(hp, b"PA400,0;\x1b.O") == b"16\r"
    assert talk(hp, b"\x1b.L") == b"" and hp.odometer == 0
    hp.release_view()
    assert talk(hp, b"") == b"60\r" and hp.position == (10, 0)


def test_esc_k_lets_only_the_running_move_finish():
    hp = Hpgl()
    talk(hp, b"PA8040,0;PA0,0;\x1b.K")
    assert hp.position == (200, 0)


def test_reply_framing_lasts_until_power_up():
    hp = Hpgl()
    assert talk(hp, b"\x1b.M;;;13;10;2:OI;") == b"\x027475A\r\n"
    hp.reset()
    hp.run()
    assert talk(hp, b"OI;") == b"7475A\r"


def test_enq_is_acknowledged_when_a_block_fits():
    hp = Hpgl()
    hp.press_view()
    assert talk(hp, b"\x1b.I1000;5;6:" + b"PA1,1;" * 10 + b"\x05") == b""
    hp.release_view()
    assert talk(hp, b"") == b"\x06"


def test_a_pen_left_down_lifts_after_55_seconds():
    hp = Hpgl(pen_change=0)
    talk(hp, b"SP1;PD;", 54)
    assert hp.pen_is_down
    talk(hp, b"", 2)
    assert not hp.pen_is_down


def test_a_cutter_never_replies():
    assert talk(Hpgl(answers=False), b"FS80;OI;\x1b.B") == b""


def test_ebb_replies_have_their_odd_endings():
    ebb = Ebb()
    ebb.press_button()
    for command, reply in [
        (b"V", b"EBBv13_and_above EB Firmware Version 2.8.1\r\n"),
        (b"QG", b"30\r\n"),
        (b"QB", b"0\r\nOK\r\n"),
        (b"XM,500,800,400", b"OK\r\n"),
        (b"QM", b"QM,0,0,0,0\n\r"),
        (b"QS", b"1200,400\n\rOK\r\n"),
        (b"ES", b"0,0,0,0,0\n\rOK\r\n"),
    ]:
        assert talk(ebb, command + b"\r") == reply
    assert ebb.position == (10, 5) and not ebb.violations
    assert talk(Ebb("3.0.2"), b"CU,10,1\rQS\r") == b"\nQS,0,0\n"


def test_a_third_ebb_move_blocks_even_es():
    ebb = Ebb()
    assert talk(ebb, b"SM,1000,80,80\r" * 3 + b"ES\r", 0.9) == b"OK\r\n" * 2
    talk(ebb, b"")
    assert ebb.position == (1, 0)


def test_ebb_step_rates_are_limited():
    for command in (b"SM,10,251,0\r", b"SM,1000,1,0\r"):
        ebb = Ebb()
        assert talk(ebb, command).startswith(b"!0 Err")
        assert ebb.violations and ebb.odometer == 0
    ebb = Ebb("3.0.2")
    assert ideal_seconds(ebb, b"SM,10,2500,0") == approx(0.1) and ebb.violations


def test_lm_accelerates():
    ebb = Ebb()
    change = round(2000 * 85899.35 * 40e-6)
    assert ideal_seconds(ebb, b"LM,0,1000,%d,0,1000,%d" % (change, change)) == approx(1, abs=1e-3)
    assert ebb.position == (12.5, 0)


def test_a_fresh_axidraws_pulse_slews_by_400_counts_in_24_ms():
    # From 22565 to 15302 are 19 frames, and the paper is met in the last of them.
    hasty, patient = Ebb(lag=0, contact=30.4), Ebb(lag=0, contact=30.4)
    talk(hasty, b"SP,0,400\rSM,100,800,800\r")
    talk(patient, b"SP,0,457\rSM,100,800,800\r")
    assert hasty.track[0][0][0] == approx(5.47, abs=0.01)
    assert patient.track == [[(0, 0), (10, 0)]]


def test_an_axidraws_pen_lags_and_has_a_top_speed():
    ebb = Ebb(contact=40.7)
    talk(ebb, b"SC,10,0\rSP,0\rSM,200,1600,1600\r")
    assert ebb.track[0][0][0] == approx((24 + 45 + 30 * 2.69 - 4) / 10, abs=0.02)


def test_an_ebb_counts_steps_without_a_motor_supply():
    ebb = Ebb("3.0.2", supply=20)
    assert talk(ebb, b"CU,60,135\rSM,100,800,800\rQC\r").endswith(b"394,20\r\nOK\r\n")
    ebb.set_supply(300)
    assert talk(ebb, b"QG\rQG\rQS\r") == b"50\r\n10\r\n800,800\n\rOK\r\n"
    assert ebb.position == (0, 0)
    assert talk(ebb, b"CU,10,1\rCU,10,0\r") == b"\nCUOK\r\n"


def test_the_machine_outlives_its_host(tmp_path):
    with Station(Grbl(), tmp_path / "tty", speed=30) as station:
        with open_port(station.path) as port:
            fcntl.ioctl(port, termios.TIOCEXCL)
            port.write(b"G1 X100 F6000\n")
        station.wait_until(lambda grbl: grbl.odometer and grbl.is_still)
        with open_port(station.path) as port:
            port.write(b"?")
            assert read_until(port, b"\n").startswith(b"<Idle|MPos:100.000")


def test_opening_the_port_can_reboot_the_machine(tmp_path):
    with Station(Grbl(), tmp_path / "tty", speed=30, reboot_on_open=True) as station:
        for _ in range(2):
            with open_port(station.path) as port:
                assert read_until(port, b"]\r\n") == BANNER


def test_a_fault_strikes_in_mid_move(tmp_path):
    with Station(Grbl(), tmp_path / "tty", speed=30) as station, open_port(station.path) as port:
        station.when(lambda grbl: grbl.odometer >= 37, station.reset)
        port.write(b"G1 X100 F6000\n")
        read_until(port, BANNER)
    assert station.machine.track == [[(0, 0), (approx(37.1, abs=0.11), 0)]]


def test_unplugging_hangs_up_and_the_machine_finishes(tmp_path):
    with Station(Grbl(), tmp_path / "tty", speed=30) as station:
        with open_port(station.path) as port:
            port.write(b"G1 X100 F6000\n")
            read_until(port, b"ok\r\n")
            station.unplug()
            poll = select.poll()
            poll.register(port, select.POLLHUP)
            assert poll.poll(1000 * PATIENCE) and not os.path.lexists(station.path)
        station.wait_until(lambda grbl: grbl.position == (100, 0))
        station.plug_in()
        with open_port(station.path) as port:
            port.write(b"\n")
            assert read_until(port, b"\n") == b"ok\r\n"


def test_a_silent_machine_loses_its_input():
    grbl = Grbl()
    grbl.go_silent()
    assert talk(grbl, b"G0 X1\n?") == b""
    grbl.speak_again()
    assert talk(grbl, b"G0 Y1\n") == b"ok\r\n" and grbl.position == (0, 1)


@pytest.mark.parametrize(
    "field, flag, setup",
    [(0, termios.IXON, b"\x1b.I81;;17:\x1b.N;19:"), (2, termios.CRTSCTS, b"")],
    ids=["xonxoff", "hardware"],
)
def test_a_handshake_prevents_overrun(tmp_path, field, flag, setup):
    with Station(Hpgl(), tmp_path / "tty", speed=300) as station, open_port(station.path) as port:
        attributes = termios.tcgetattr(port)
        attributes[field] |= flag
        termios.tcsetattr(port, termios.TCSANOW, attributes)
        port.write(setup + ZIGZAG + b"OI;")
        assert read_until(port, b"\r") == b"7475A\r"
    assert not station.machine.violations


def test_a_tcp_station_can_be_unplugged():
    with Station(Grbl("fluidnc"), tcp=True) as station:
        for _ in range(2):
            with socket.create_connection(("127.0.0.1", station.port)) as connection:
                connection.sendall(b"\n")
                assert read_until(connection, b"\n") == b"ok\r\n"
                station.unplug()
            with pytest.raises(ConnectionRefusedError):
                socket.create_connection(("127.0.0.1", station.port))
            station.plug_in()


def test_an_idle_station_does_not_spin_and_a_wait_times_out(tmp_path):
    with Station(Marlin(), tmp_path / "tty", speed=30) as station:
        open_port(station.path).close()
        before = time.process_time()
        with pytest.raises(TimeoutError):
            station.wait_until(lambda marlin: marlin.odometer, timeout=0.2)
        assert time.process_time() - before < 0.05


def test_the_command_prints_a_uri_and_draws_the_right_way_up(tmp_path):
    path, svg = tmp_path / "tty", tmp_path / "track.svg"
    command = [sys.executable, "-m", "emulators", "grbl", path, "--speed", "30", "--svg", svg]
    folder = Path(emulators.__file__).parents[1]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            uri = f"gcode:{path}?firmware=grbl&size=300x200&baud=115200"
            assert process.stdout.readline() == uri + "\n"
            with open_port(path) as port:
                port.write(b"G0 X10 Y20\nG4 P0\nM6\n")
                assert "error:20" in process.stdout.readline()
        finally:
            process.terminate()
    assert 'points="0.000,200.000 10.000,180.000"' in svg.read_text()
