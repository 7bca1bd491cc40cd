"""What `gaithost flash` chooses and refuses before it writes anything."""

import os
import sys
from dataclasses import replace
from types import SimpleNamespace

import pytest
import serial

from gaithost.devices import flashing, ports
from gaithost.devices.flashing import build, image, pins, remote
from gaithost.devices.flashing.targets import TARGETS, check_interpreter, target_named
from gaithost.errors import DeviceError, GaithostError, UsageError
from tests.support.command import gaithost_here
from tests.support.hardware.board import BARE, VirtualBoard

S3 = target_named("esp32-s3")
FOUND = remote.Survey(
    implementation="micropython",
    version=(1, 28, 0),
    bytecode_version=6,
    platform="esp32",
    machine="Generic ESP32S3 module with Octal-SPIRAM with ESP32S3",
    disk_bytes=2 << 20,
    free_bytes=1 << 20,
    hashes={},
    main_head="",
    pins_text="",
    heap_bytes=8 << 20,
)


@pytest.fixture
def silent_port():
    near, far = os.openpty()
    yield os.ttyname(far)
    os.close(near)
    os.close(far)


def s3_image(path):
    path.write_bytes(b"\xe9" + bytes(11) + b"\x09\x00" + bytes(0x8000 - 14) + b"\xaa\x50" + bytes(100))
    return path


def test_flash_copies_only_what_the_instrument_and_board_need():
    ankle, hips = (" ".join(build.files_for(S3, program, {})) for program in ("ankle", "hips"))
    assert all(part in ankle for part in ("gaitcore/ankle/cue.mpy", "lsm6dsox", "protocol/ble.mpy", "esp32_s3"))
    assert not any(part in ankle for part in ("hips", "walker", "hx711", "virtual", "installer", "nano", "fat"))
    assert "instruments/hips/sensor.mpy" in hips
    assert not any(part in hips for part in ("ankle", "walker", "lsm6dsox"))


@pytest.mark.parametrize(
    ("machine", "name"),
    [
        ("Generic ESP32 module with SPIRAM with ESP32", "ESP32_GENERIC"),
        ("TinyPICO with ESP32-PICO-D4", "esp32"),
        ("Generic ESP32S3 module with ESP32-S3", "esp32s3"),
        ("ESP32S3 Zero with ESP32-S3-FN8", "esp32-s3"),
        ("M5Stack AtomS3R with ESP32-S3-PICO-1-N8R2", "esp32-s3"),
        ("Arduino Nano ESP32 with ESP32S3", "Arduino Nano ESP32"),
        ("Arduino Nano RP2040 Connect with RP2040", "nano_rp2040_connect"),
    ],
)
def test_flash_takes_each_board_for_itself_and_no_other(machine, name):
    found, named = replace(FOUND, machine=machine), target_named(name)
    assert check_interpreter(named, found) == []
    for other in set(TARGETS) - {named}:
        if other.generic == named.name:
            assert check_interpreter(other, found) == []
        else:
            with pytest.raises(DeviceError, match=f"use --board {named.name}\\."):
                check_interpreter(other, found)


def test_a_xiao_that_is_flashed_as_a_generic_board_is_told_of_its_own_pins():
    found = replace(FOUND, machine="Seeed XIAO ESP32S3 with ESP32-S3")
    assert check_interpreter(target_named("Seeed XIAO ESP32S3"), found) == []
    assert "--board xiao-esp32-s3" in check_interpreter(S3, found)[0]


@pytest.mark.parametrize(
    ("name", "machine", "wanted"),
    [
        ("esp32", "Generic ESP32 module with ESP32", "ESP32_GENERIC-SPIRAM image"),
        ("m5stickc-plus2", "Generic ESP32 module with ESP32", "ESP32_GENERIC-SPIRAM image"),
        ("esp32-s3", "Generic ESP32S3 module with ESP32S3", "ESP32_GENERIC_S3-SPIRAM_OCT image"),
        ("xiao-esp32-s3", "Generic ESP32S3 module with ESP32S3", "ESP32_GENERIC_S3-SPIRAM_OCT image"),
    ],
)
def test_an_old_image_that_leaves_the_psram_off_gets_two_warnings(name, machine, wanted):
    found = replace(FOUND, machine=machine, version=(1, 27, 0), heap_bytes=160_000)
    old, small = check_interpreter(target_named(name), found)
    assert "before 1.28" in old and wanted in small


def test_pins_that_a_chip_cannot_use_are_refused():
    esp32, rp2040 = target_named("esp32"), target_named("nano-rp2040-connect")
    plain = replace(FOUND, machine="Generic ESP32 module with ESP32", heap_bytes=160_000)
    pins.check_not_psram(esp32, "ankle", {"motor": 16}, plain)
    pins.check_not_psram(S3, "ankle", {"motor": 16}, FOUND)
    with pytest.raises(UsageError, match="GPIO 16 belongs to the PSRAM: move motor"):
        pins.check_not_psram(esp32, "ankle", {"motor": 16}, replace(plain, heap_bytes=4 << 20))
    assert pins.changed(rp2040, "ankle", {}, {"sda": "20", "scl": "21"}) == {"sda": 20, "scl": 21}
    with pytest.raises(UsageError, match="sda cannot be '18'"):
        pins.changed(rp2040, "ankle", {}, {"sda": "18"})


def test_a_cell_has_a_clock_of_its_own_only_if_it_is_given_one():
    moved = pins.changed(S3, "walker", {}, {"leg3_clock": "17"})
    assert [role for role in pins.in_use(S3, "walker", moved) if "clock" in role] == ["cells_clock", "leg3_clock"]


def test_the_m5stick_holds_its_power_before_anything_is_loaded():
    main = build.files_for(target_named("m5stickc-plus2"), "ankle", {})["main.py"].decode()
    assert main.index("Pin(4, Pin.OUT, value=1, hold=True)") < main.index("from firmware")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"machine": "Arduino Nano 33 BLE Sense with NRF52840", "platform": "nrf"}, "64 KB"),
        ({"machine": "ESP32C3 module with ESP32C3"}, "not supported"),
        ({"version": (1, 19, 1)}, "1.19.1 but needs MicroPython 1.23"),
        ({"implementation": "circuitpython", "version": (9, 0, 0)}, "circuitpython"),
        ({"disk_bytes": 0}, "no file system"),
    ],
)
def test_flash_refuses_an_interpreter_that_will_not_do(changes, cause):
    with pytest.raises(DeviceError, match=cause):
        check_interpreter(S3, replace(FOUND, **changes))


def test_flash_refuses_other_bytecode_and_a_full_board():
    files = {"lib/firmware/main.mpy": b"M\x06" + bytes(9000), "main.py": b""}
    with pytest.raises(DeviceError, match="bytecode version 7"):
        build.check_bytecode(files, 7)
    with pytest.raises(DeviceError, match="no room"):
        remote.plan(files, replace(FOUND, free_bytes=8192))


def test_a_flash_that_fails_its_check_does_not_put_main_in_place(tmp_path, monkeypatch):
    files = {"lib/firmware/a.mpy": b"a", "main.py": b"print(1)"}
    true_hash = remote._hash
    monkeypatch.setattr(remote, "_hash", lambda content: true_hash(content.replace(b"a", b"b")))
    with (
        VirtualBoard(tmp_path, BARE, file_system="folder") as board,
        pytest.raises(DeviceError, match=r"a\.mpy differs"),
    ):
        remote.carry_out(board.port, remote.plan(files, FOUND), files)
    assert not (board.flash / "main.py").exists()


def test_flash_pins_move_return_and_never_clash():
    moved = pins.changed(S3, "ankle", {"scl": 3}, {"motor": "GPIO7", "battery": "none", "scl": "default"})
    assert pins.remembered(S3, pins.as_text(S3, moved)) == moved == {"motor": 7, "battery": None}
    assert pins.remembered(target_named("esp32"), pins.as_text(S3, moved)) == {}
    pins.check_no_clash(S3, "ankle", moved)
    assert S3.wiring.pins["usb"] == 7 and "usb" not in pins.in_use(S3, "ankle", moved)
    with pytest.raises(UsageError, match="GPIO 8 would serve both motor and sda"):
        pins.check_no_clash(S3, "ankle", {"motor": 8})


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("--board nano-33-ble --instrument ankle", 2, "no `bluetooth` module"),
        ("--board uno --instrument ankle", 2, "choose from esp32, esp32-s3"),
        ("--board esp32 --instrument plates", 2, "no firmware"),
        ("--board m5stickc-plus2 --instrument walker", 2, "too few free pins"),
        ("--board esp32 --instrument ankle --pin motor", 2, "as in motor=5"),
        ("--board esp32 --instrument ankle --pin motor=34", 2, "motor cannot be '34'"),
        ("--board esp32 --instrument ankle --pin ecg=34", 2, "no pin called 'ecg'"),
        ("--board esp32 --instrument ankle --erase", 2, "needs --image"),
        ("--board nano-esp32 --instrument ankle --image x.bin", 2, "dfu-util"),
        ("--board nano-rp2040-connect --instrument ankle --image x.uf2", 2, "RPI-RP2"),
        ("--board esp32 --instrument ankle", 1, "absent"),
    ],
)
def test_flash_says_in_one_line_what_is_wrong(tmp_path, arguments, status, cause):
    [line] = gaithost_here(
        "flash", "--port", tmp_path / "absent", *arguments.split(), expect=status
    ).stderr.splitlines()
    assert cause in line


def test_flash_on_a_busy_or_silent_port(silent_port, monkeypatch):
    with serial.Serial(silent_port, exclusive=True), pytest.raises(DeviceError, match=r"in use|busy"):
        flashing.flash("esp32", "ankle", silent_port)
    monkeypatch.setattr(remote, "CALL_S", 0.3)
    with pytest.raises(DeviceError, match="No MicroPython answers"):
        flashing.flash("esp32", "ankle", silent_port)


def test_flash_finds_the_only_board_among_the_ports(monkeypatch):
    class Port(SimpleNamespace):
        def __lt__(self, other):
            return self.device < other.device

    plugged = [Port(device="COM1", vid=None, description=""), Port(device="COM2", vid=0x1199, description="modem")]
    monkeypatch.setattr(ports, "comports", lambda: plugged)
    with pytest.raises(DeviceError, match="No board is plugged in"):
        ports.only_usb_port()
    plugged.append(Port(device="COM5", vid=0x303A, description=""))
    assert ports.only_usb_port() == "COM5"
    plugged.append(Port(device="COM4", vid=0x10C4, description=""))
    with pytest.raises(UsageError, match="--port COM4 or COM5"):
        ports.only_usb_port()


def test_flash_image_goes_through_the_users_esptool(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(image, "find_spec", lambda _: None)
    file = s3_image(tmp_path / "micropython.bin")
    with pytest.raises(GaithostError, match="not a whole esp32 image"):
        image.check(target_named("esp32"), file)
    with pytest.raises(GaithostError, match="pipx install esptool"):
        image.check(S3, file)

    esptool = tmp_path / "esptool"
    esptool.write_text(
        f"#!{sys.executable}\nimport sys\nopen(__file__ + '.log', 'a').write(' '.join(sys.argv[1:]) + '\\n')"
    )
    esptool.chmod(0o755)
    assert image.check(S3, file) == []
    (tmp_path / "large.bin").write_bytes(b"\xe9\0\0\x3f" + file.read_bytes()[4:])
    assert "for 8 MB of flash" in image.check(S3, tmp_path / "large.bin")[0]
    assert image.check(target_named("xiao-esp32-s3"), tmp_path / "large.bin") == []
    image.install(S3, "COM5", file, erase=False)
    image.install(target_named("esp32"), "COM5", file, erase=True)
    assert (tmp_path / "esptool.log").read_text().splitlines() == [
        f"--chip esp32s3 --port COM5 write_flash 0x0 {file}",
        f"--chip esp32 --port COM5 write_flash --erase-all 0x1000 {file}",
    ]

    esptool.write_text(f"#!{sys.executable}\nraise SystemExit('A fatal error occurred: Failed to connect.')")
    with pytest.raises(DeviceError, match=r"Failed to connect\): hold the board's BOOT button"):
        image.install(S3, "COM5", file, erase=False)
