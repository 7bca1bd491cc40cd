// The RP2040 with MicroPython in its flash: runs it, counts the time that it sleeps, and stops at named C functions.
import { built, ConsoleLogger, LogLevel, Simulator } from './library.mjs';

const FLASH_ADDRESS = 0x10000000;
const WATCHDOG = 0x40058;
const PC = 15;
const FILTER_MASK = 0xffff;

export class Processor {
  /** Cycles that the present instruction waits for memory. */
  waitCycles = 0;
  asleepMs = 0;
  /** Ends `runUntil` early when set. */
  interrupted = false;
  #symbols = new Map();
  #breakpoints = new Map();
  // Looking into the map for every instruction would halve the speed.
  #mayBreak = new Uint8Array(FILTER_MASK + 1);

  constructor() {
    const { rp2040, clock } = new Simulator();
    Object.assign(this, { chip: rp2040, core: rp2040.core, clock });
    rp2040.logger = new ConsoleLogger(LogLevel.Error, true);
    rp2040.loadBootrom(new Uint32Array(Uint8Array.from(built('bootrom.bin')).buffer));
    rp2040.flash.set(built('micropython.bin'));
    rp2040.peripherals[WATCHDOG].onWatchdogTrigger = () => {
      throw new Error('The board was reset, by its watchdog or its firmware.');
    };
    for (const line of built('symbols.txt').toString().trim().split('\n')) {
      const [address, , name] = line.split(' ');
      this.#symbols.set(name, parseInt(address, 16));
    }
    this.core.PC = FLASH_ADDRESS;
  }

  get nowMs() {
    return this.clock.nanos / 1e6;
  }

  after(ms, action) {
    this.clock.createAlarm(action).schedule(ms * 1e6);
  }

  every(ms, action) {
    const alarm = this.clock.createAlarm(() => {
      action();
      alarm.schedule(ms * 1e6);
    });
    alarm.schedule(ms * 1e6);
  }

  /** `where` is an address or a C function's name. */
  breakAt(where, action) {
    const address = this.#symbols.get(where) ?? where;
    this.#breakpoints.set(address, action);
    this.#mayBreak[address & FILTER_MASK] = 1;
  }

  /** `action` gets the C function's arguments, and runs in its place. */
  replace(name, action) {
    this.breakAt(name, () => {
      action(...this.core.registers.slice(0, 4));
      this.core.PC = this.core.LR & ~1;
    });
  }

  /** Calls a C function. Whatever was running cannot go on afterwards. */
  callAfterRun(name, argument) {
    const { core } = this;
    Object.assign(core, { PM: true, waiting: false, LR: 1, PC: this.#symbols.get(name) });
    core.registers[0] = argument;
    while (core.PC !== 0) core.executeInstruction();
    return core.registers[0];
  }

  runUntil(endMs) {
    const { chip, clock, core } = this;
    const { registers } = core;
    const endNanos = endMs * 1e6;
    this.interrupted = false;
    while (clock.nanos < endNanos && !this.interrupted) {
      if (core.waiting) {
        this.#sleep(endNanos);
        continue;
      }
      if (core.interruptsUpdated) core.checkForInterrupts();
      const address = registers[PC];
      if (this.#mayBreak[address & FILTER_MASK]) {
        this.#breakpoints.get(address)?.();
        if (registers[PC] !== address) continue;
      }
      const cycles = core.executeInstruction() + this.waitCycles;
      this.waitCycles = 0;
      clock.tick((cycles * 1e9) / chip.clkSys);
    }
  }

  #sleep(endNanos) {
    const { clock, core } = this;
    // A masked interrupt wakes a real core too, which `lightsleep` relies on.
    if (core.pendingInterrupts & core.enabledInterrupts) {
      core.waiting = false;
      return;
    }
    const nanos = Math.max(1, Math.min(clock.nanosToNextAlarm, endNanos - clock.nanos));
    this.asleepMs += nanos / 1e6;
    clock.tick(nanos);
  }
}
