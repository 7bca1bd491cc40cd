import hmac
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.radio import handshake
from gaitcore.radio.cipher import Hmac
from gaitcore.radio.code import tidy
from gaitcore.radio.delivery import HEADER_BYTES, Receiver, Sender
from gaitcore.radio.records import Splitter, with_length
from gaithost.devices.ble_link import AesCbc

CODE = "0123-4567-89AB-CDEF"


def cipher(sender=handshake.LAPTOP, board_nonce=bytes(16)):
    return handshake.Secrets(CODE, "3485180a1b2c", bytes(16), board_nonce).cipher(sender, AesCbc)


@given(st.binary(max_size=100), st.lists(st.binary(max_size=100), max_size=3))
def test_hmac_is_the_standard_one(key, parts):
    assert Hmac(key).of(*parts) == hmac.digest(key, b"".join(parts), "sha256")


@given(st.lists(st.binary(max_size=80), max_size=5), st.integers(1, 30))
def test_sealed_messages_come_back_however_the_stream_is_cut(messages, size):
    sealing, opening, splitter, opened = cipher(), cipher(), Splitter(), []
    stream = b"".join(with_length(sealing.seal(message)) for message in messages)
    for start in range(0, len(stream), size):
        splitter.feed(stream[start : start + size])
        while (sealed := splitter.take()) is not None:
            opened.append(opening.open(sealed))
    assert opened == messages


def test_only_the_next_message_of_this_connection_and_direction_opens():
    sealing = cipher()
    first, second = sealing.seal(b"set vibration"), sealing.seal(b"set vibration")
    assert first[:16] != second[:16]
    used = cipher()
    assert used.open(first) == b"set vibration"
    changed = [first[:at] + bytes([first[at] ^ 1]) + first[at + 1 :] for at in range(len(first))]
    wrong = [
        (used, first),
        (cipher(), second),
        (cipher(handshake.BOARD), first),
        (cipher(board_nonce=b"x" * 16), first),
    ]
    for opening, sealed in wrong + [(cipher(), sealed) for sealed in (*changed, first[:-1], b"")]:
        with pytest.raises(ValueError, match="not genuine"):
            opening.open(sealed)


@given(st.integers(), st.sampled_from([20, 100, 244]), st.floats(0, 0.6), st.integers(0, 12))
def test_delivery_is_whole_and_sends_nothing_twice_that_arrived(seed, packet_bytes, loss, receipt_delay):
    dice = random.Random(seed)
    data = dice.randbytes(300 * packet_bytes)
    receiver, received, receipts, arrived = Receiver(), bytearray(), [], []

    def notify(packet):
        assert len(packet) <= packet_bytes
        if dice.random() < 0.2:
            return False
        if dice.random() >= loss:
            arrived.append(max(0, len(packet) - HEADER_BYTES))
            received.extend(receiver.take(bytes(packet)))
            if dice.random() >= loss:
                receipts.append((now + receipt_delay, receiver.receipt()))
        return True

    sender = Sender(notify)
    sender.write(data)
    for now in range(100_000):
        while receipts and receipts[0][0] <= now:
            sender.take_receipt(receipts.pop(0)[1])
        sender.send(packet_bytes, 10)
        if len(received) >= len(data):
            break
    assert received == data
    assert sum(arrived) == len(data)


@given(st.lists(st.binary(max_size=8), max_size=30))
def test_nonsense_for_receipts_or_packets_breaks_nothing(noise):
    sent = []
    sender, receiver = Sender(lambda packet: sent.append(packet) or True), Receiver()
    sender.write(bytes(2000))
    for piece in noise:
        sender.send(20, 10)
        sender.take_receipt(piece)
        receiver.take(piece)
    assert len(receiver.receipt()) == 6
    assert all(len(packet) <= 20 for packet in sent)


def test_a_code_may_be_typed_loosely():
    assert tidy(" oI23 4567-89ab cdef\n") == tidy("0l23456789ABCDEF") == CODE
    for typed in ("", CODE[:-1], CODE + "0", CODE.replace("F", "U")):
        with pytest.raises(ValueError, match="16 letters and digits"):
            tidy(typed)
