// An emulated Nano RP2040 Connect: node main.mjs BUILD_FOLDER SETUP.json
// It answers each line of JSON on standard input with one, and its time stands still in between.
import fs from 'node:fs';
import readline from 'node:readline';
import { Flash } from './flash.mjs';
import { Hx711 } from './hx711.mjs';
import { Lsm6dsox } from './lsm6dsox.mjs';
import { Processor } from './processor.mjs';
import { Profile } from './profile.mjs';
import { Usb } from './usb.mjs';

const FIRST_ANALOG_PIN = 26;

const setup = JSON.parse(fs.readFileSync(process.argv[3]));
const processor = new Processor();
const { chip } = processor;

const signals = {
  /** In the counts of the chip that measures it. */
  now(name) {
    const values = setup.signals[name] ?? [0];
    return values[Math.min(Math.round(processor.nowMs / setup.signal_period_ms), values.length - 1)];
  },
};
const flash = new Flash(processor, fs.readFileSync(setup.disk), setup);
const imu = new Lsm6dsox(processor, signals);
const cells = setup.cells.map((cell) => new Hx711(processor, signals, cell));

let stopsAtLine = false;
const usb = setup.cable ? new Usb(processor, () => (processor.interrupted = stopsAtLine)) : null;

const convert = chip.adc.onADCRead;
chip.adc.onADCRead = (channel) => {
  chip.adc.channelValues[channel] = signals.now(setup.analog[FIRST_ANALOG_PIN + channel]);
  convert(channel);
};

// When the motor starts or stops, with the time of the sample that made it. Each PWM slice serves two pins.
const motorEdges = [];
const slice = chip.pwm.channels[(setup.motor_pin >> 1) & 7];
const writeRegister = slice.writeRegister.bind(slice);
slice.writeRegister = (offset, value) => {
  writeRegister(offset, value);
  const duty = setup.motor_pin & 1 ? slice.cc >>> 16 : slice.cc & 0xffff;
  const wasOn = motorEdges.length % 2 === 1;
  if (duty > 0 !== wasOn) motorEdges.push([processor.nowMs, imu.lastTakenMs]);
};

let profile = null;
const commands = {
  run({ until_ms: untilMs, text, stop_at_line: stopAtLine }) {
    usb?.write(text);
    stopsAtLine = stopAtLine;
    processor.runUntil(untilMs);
    return { now_ms: processor.nowMs, text: usb?.read() ?? '' };
  },
  counters: () => ({
    now_ms: processor.nowMs,
    asleep_ms: processor.asleepMs,
    erases: flash.erases,
    motor_edges_ms: motorEdges,
    lost_imu_words: imu.lostWords,
    cell_power_downs: cells.reduce((sum, cell) => sum + cell.powerDowns, 0),
  }),
  start_profile() {
    profile = new Profile(processor);
    return {};
  },
  finish_profile: () => profile.finish(),
};

for await (const line of readline.createInterface({ input: process.stdin })) {
  const request = JSON.parse(line);
  console.log(JSON.stringify(commands[request.command](request)));
}
