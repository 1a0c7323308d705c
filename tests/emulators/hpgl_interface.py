"""An HP plotter's RS-232 interface: ESC. sequences, handshakes and the framing of replies."""

import re
from collections import deque

from .machine import Machine, Refusal

ESC = 0x1B
DTR_THRESHOLD = 80
PLAIN_SEQUENCES = "BEJKLOR()YZ"
OPEN_SEQUENCE = re.compile(rb"\x1b\.[@HIMN][0-9;]*\Z")
PARAMETER_LIMITS = {
    "@": (32767, 255),
    "H": (32767,) + (127,) * 11,
    "I": (32767,) + (127,) * 11,
    "M": (32767,) + (127,) * 5,
    "N": (32767,) + (127,) * 10,
}


def _characters(codes):
    return "".join(chr(code) for code in codes if code)


def _with_parity(text, parity):
    """Seven data bits and a parity bit, as a port that is set to eight data bits reads them."""
    wanted = ("even", "odd").index(parity)
    return "".join(chr(ord(c) | (0x80 if ord(c).bit_count() % 2 != wanted else 0)) for c in text)


class HpglInterface(Machine):
    """The part of the plotter that works ahead of the buffer. Hpgl adds the part behind it.

    Each reply takes `reply_seconds` to come. The buffer overflows when fewer than `false_room`
    bytes are free. `parity` is "even" or "odd", with seven data bits.
    """

    BURST = rb"\x1b\..|[^;:,\x05\x1b]{0,7}[;:,\x05]|[^\x1b]{1,8}|."
    ENDINGS = b";"

    def __init__(
        self,
        size,
        baud,
        buffer,
        boot_seconds,
        answers,
        xonxoff,
        reply_seconds=0.0,
        false_room=0,
        parity=None,
    ):
        super().__init__(size, baud, buffer, boot_seconds)
        self._reply_seconds = reply_seconds
        self._false_room = false_room
        self._parity = parity
        self._answers = answers
        self._powers_up_with_xonxoff = xonxoff

    def inject_error(self):
        self._io_error = self._io_error or 15

    def host_opened(self):
        super().host_opened()
        self._is_host_new = True
        self._buffered_queries = 0
        self._inherits_reply = self._owes_reply()
        self._host_is_stopped = self._host_is_stopped and self._has_sent_xoff

    def _discard_instructions(self):
        raise NotImplementedError

    def _say(self, text):
        super()._say(_with_parity(text, self._parity) if self._parity else text)

    def _power_up(self):
        self._is_in_view = False
        self._io_error = 0
        self._sequence = None
        self._is_sequence_torn = False
        self._was_interrupted = False
        self._is_host_new = False
        self._is_in_lost_sequence = False
        self._buffered_queries = 0
        self._after_letter_o = self._after_first_letter = False
        self._has_sent_xoff = False
        self._default_handshake()
        self._cancel_replies()
        self._clock.spawn("xon", self._send_xon())

    def _default_handshake(self):
        self._uses_dtr = True
        self._block = DTR_THRESHOLD
        self._enquiry = 0
        self._go_ahead = self._xoff = ""
        self._character_delay = 0.0
        self._set_framing([None] * 6)
        if self._powers_up_with_xonxoff:
            self._block = min(DTR_THRESHOLD, self._inbox.size // 2)
            self._go_ahead, self._xoff = "\x11", "\x13"

    def _set_framing(self, values):
        delay, self._trigger, self._echo_end, end1, end2, start = values
        self._reply_delay = (delay or 0) / 1000
        self._reply_end = _characters([13 if end1 is None else end1, end2])
        self._reply_start = _characters([start])

    def _cancel_replies(self):
        self._pending = deque()
        self._awaited_byte = None
        self._is_ignoring_echo = False
        self._inherits_reply = False
        self._clock.cancel("ack")
        self._clock.spawn("replies", self._send_replies())

    def _owes_reply(self):
        return bool(self._pending) or super()._owes_reply()

    def _holds_dtr_high(self):
        if self._clock.is_set("boot"):
            return False
        return not self._uses_dtr or self._inbox.free >= min(DTR_THRESHOLD, self._inbox.size // 2)

    def _is_mid_command(self, sent):
        """A semicolon ends an instruction, but only parts the parameters of a sequence."""
        return super()._is_mid_command(sent) or bool(OPEN_SEQUENCE.search(sent[-80:]))

    def _resume_after_gap(self):
        super()._resume_after_gap()
        self._is_sequence_torn = self._sequence is not None
        self._is_in_lost_sequence = self._sequence is None and self._gap_ends_mid_command

    def _fail(self, code, reason, is_excused=False):
        self._io_error = self._io_error or code
        if not is_excused:
            self._complain(f"I/O error {code}: {reason}")

    def _hear(self, data):
        text = bytearray()
        for byte in data:
            # The rest of a sequence whose start was lost is noise, past its semicolons too.
            self._is_in_lost_sequence &= byte in b"0123456789;"
            if self._is_in_lost_sequence:
                self._buffer(text)
                text.clear()
                self._inbox.tear()
            if byte == ESC or self._sequence is not None:
                self._buffer(text)
                text.clear()
                self._continue_sequence(byte)
            elif byte == self._awaited_byte:
                self._awaited_byte = None
            elif self._is_ignoring_echo:
                continue
            elif self._enquiry and byte == self._enquiry:
                self._clock.spawn("ack", self._acknowledge())
            elif byte >= 0x20:
                text.append(byte)
        self._buffer(text)

    def _buffer(self, text):
        if not text:
            return
        self._count_queries(text)
        if not self._store(text):
            self._io_error = self._io_error or 16
        elif self._inbox.free < self._false_room:
            self._fail(16, f"overflow with {self._inbox.free} bytes said to be free")
        if self._xoff and self._go_ahead and not self._enquiry and not self._has_sent_xoff:
            if self._inbox.free <= self._block:
                self._has_sent_xoff = True
                self._say(self._xoff)

    def _count_queries(self, text):
        for character in text.upper().decode("latin-1"):
            is_letter = "A" <= character <= "Z"
            if is_letter and self._after_letter_o:
                self._check_overlap("O" + character)
                self._buffered_queries += 1
            self._after_first_letter = is_letter and not self._after_first_letter
            self._after_letter_o = self._after_first_letter and character == "O"

    def _check_overlap(self, query):
        is_replying = self._pending and not self._inherits_reply
        if self._answers and (self._buffered_queries or is_replying):
            self._complain(f"overlapping query: {query} came before the last one was answered")

    def _send_xon(self):
        def has_drained():
            size = self._inbox.size
            return self._inbox.free >= min(size, max(size // 2, self._block + 1))

        while True:
            yield lambda: self._has_sent_xoff and has_drained()
            self._has_sent_xoff = False
            self._say(self._go_ahead)

    def _acknowledge(self):
        self._say(self._xoff)  # in this mode, ESC.N sets an immediate response
        yield lambda: self._inbox.free >= self._block
        yield self._reply_delay
        self._say(self._go_ahead)

    def _reply(self, value, when=lambda: True):
        if self._answers:
            self._pending.append((value, when))

    def _send_replies(self):
        while True:
            yield lambda: self._pending and self._pending[0][1]()
            if self._trigger:
                self._awaited_byte = self._trigger
                yield lambda: self._awaited_byte is None
            yield self._reply_delay + self._reply_seconds
            text = f"{self._reply_start}{self._pending[0][0]}{self._reply_end}"
            for piece in text if self._character_delay else [text]:
                yield self._character_delay
                self._say(piece)
                yield lambda: self._up.is_idle
            self._pending.popleft()
            self._inherits_reply = False
            if self._echo_end:
                self._awaited_byte, self._is_ignoring_echo = self._echo_end, True
                yield lambda: self._awaited_byte is None
                self._is_ignoring_echo = False

    def _continue_sequence(self, byte):
        if byte == ESC:
            self._was_interrupted = self._sequence is not None
            self._sequence = ""
            return
        self._sequence += chr(byte)
        try:
            if not self._run_sequence(self._sequence):
                return
        except Refusal as refusal:
            self._fail(refusal.code, f"{refusal} in ESC{self._sequence!r}", self._is_sequence_torn)
        self._sequence = None
        self._is_sequence_torn = self._was_interrupted = False

    def _run_sequence(self, sequence):
        """Returns False while the sequence is incomplete."""
        if sequence[0] != ".":
            raise Refusal(11, "no full stop")
        if len(sequence) == 1:
            return False
        letter, text = sequence[1], sequence[2:]
        if self._was_interrupted and letter != "J":
            # The last host's final bytes can still be on the wire when the next opens the port.
            is_excused = self._is_sequence_torn or (self._is_host_new and letter == "(")
            self._fail(12, "ESC within a device-control sequence", is_excused)
        self._is_host_new &= letter != "("
        self._was_interrupted = False
        if letter in PLAIN_SEQUENCES:
            self._run_plain(letter)
            return True
        if letter not in PARAMETER_LIMITS:
            raise Refusal(11, "bad letter")
        if not text or text[-1] in "0123456789;":
            return False
        if text[-1] != ":":
            raise Refusal(12, "bad byte")
        limits = PARAMETER_LIMITS[letter]
        values = [int(value) if value else None for value in text[:-1].split(";")]
        if len(values) > len(limits):
            raise Refusal(14, "too many parameters")
        if any((value or 0) > limit for value, limit in zip(values, limits)):
            raise Refusal(13, "parameter out of range")
        self._configure(letter, values + [None] * (len(limits) - len(values)))
        return True

    def _run_plain(self, letter):
        if letter in "BELO":
            self._answer_at_once(letter)
        elif letter == "J":
            self._cancel_replies()
        elif letter == "K":
            self._inbox.clear()
            self._buffered_queries = 0
            self._after_letter_o = self._after_first_letter = False
            self._discard_instructions()
        elif letter == "R":
            self._default_handshake()

    def _answer_at_once(self, letter):
        self._check_overlap("ESC." + letter)
        if self._pending:
            self._io_error = self._io_error or 10
        elif letter == "B":
            self._reply(self._inbox.free)
        elif letter == "L":
            self._reply(self._inbox.size, when=lambda: not self._inbox.data)
        elif letter == "O":
            self._reply((0 if self._inbox.data else 8) + (16 if self._is_in_view else 0))
        else:
            self._reply(self._io_error)
            self._io_error = 0

    def _configure(self, letter, values):
        if letter == "@":
            flags = 1 if values[1] is None else values[1]
            if flags & (8 | 16):
                self._complain("monitor mode and block mode are not emulated")
            self._uses_dtr = bool(flags & 1)
        elif letter == "M":
            self._set_framing(values)
        elif letter == "N":
            self._character_delay = (values[0] or 0) / 1000
            self._xoff = _characters(values[1:])
        else:
            if (values[0] or 0) > self._inbox.size:
                raise Refusal(13, "a block or threshold larger than the buffer")
            self._block = DTR_THRESHOLD if values[0] is None else values[0]
            self._enquiry = values[1] or 0
            self._go_ahead = _characters(values[2:])
