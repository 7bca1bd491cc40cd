import errno
import sys
from contextlib import closing
from types import SimpleNamespace

import pytest
import serial

from gaitcore import frames
from gaithost.devices import ports
from gaithost.devices.link import LinkLost
from gaithost.devices.serial_link import SerialLink, close_port, open_port
from gaithost.errors import DeviceError
from gaithost.simulation.pty import Pty


def test_frames_are_picked_out_of_boot_messages_with_either_line_end():
    with closing(Pty()) as pty, closing(SerialLink(pty.port)) as link:
        pty.write(b"rst:0x1\xff\r\n>>> " + frames.to_line(b"one") + b"# x\n" + frames.to_line(b"two")[:-2] + b"\n")
        assert [link.receive(30), link.receive(30)] == [b"one", b"two"]


def test_a_busy_an_absent_and_a_false_port_each_get_their_remedy(tmp_path):
    with closing(Pty()) as pty, open_port(pty.port), pytest.raises(DeviceError, match="busy: close"):
        open_port(pty.port)
    with pytest.raises(DeviceError, match="no board at"):
        open_port(str(tmp_path / "ttyUSB0"))
    (tmp_path / "file").touch()
    with pytest.raises(DeviceError, match="not a working serial port"):
        open_port(str(tmp_path / "file"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((errno.EACCES, "could not open port"), "dialout"),
        (("could not open port 'COM4': PermissionError(13, 'Access is denied.', None, 5)",), "busy"),
        (("could not open port 'COM4': FileNotFoundError(2, 'No such file.', None, 2)",), "no board"),
    ],
)
def test_errors_of_other_systems_are_understood(monkeypatch, arguments, message):
    def refuse(*_, **__):
        raise serial.SerialException(*arguments)

    monkeypatch.setattr(serial, "Serial", refuse)
    with pytest.raises(DeviceError, match=message):
        open_port("COM4")


def test_a_pulled_cable_is_a_lost_link():
    pty = Pty()
    with closing(SerialLink(pty.port)) as link, pytest.raises(LinkLost, match="cable"):
        pty.close()
        link.receive(30)


def test_rts_is_never_left_set_without_dtr():
    changes = []

    class Port:
        def __setattr__(self, line, level):
            changes.append((line, level))

        def close(self):
            changes.append("closed")

    close_port(Port())
    assert changes == [("rts", False), ("dtr", False), "closed"]


def test_a_cp210x_on_windows_is_opened_without_resetting_the_board(monkeypatch):
    raised = []

    class Port:
        """As that driver does it: RTS before DTR."""

        rts = dtr = True
        is_open = False

        def __init__(self, *_, **__):
            pass

        def open(self):
            self.is_open = True
            raised.extend(line for line in ("rts", "dtr") if getattr(self, line))

        def __setattr__(self, name, value):
            if self.is_open and value and name in ("rts", "dtr"):
                raised.append(name)
            self.__dict__[name] = value

    with monkeypatch.context() as windows:
        windows.setattr(serial, "Serial", Port)
        windows.setattr(ports, "comports", lambda: [SimpleNamespace(device="COM4", vid=0x10C4)])
        windows.setattr(sys, "platform", "win32")
        open_port("com4")
    assert raised == ["dtr", "rts"]
