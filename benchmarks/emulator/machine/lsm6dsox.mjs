// An LSM6DSOX at 2000 deg/s and 8 g, with its FIFO, and the I2C bus that leads to it.

const ADDRESS = 0x6a;
const [FIFO_CTRL3, FIFO_CTRL4, WHO_AM_I, CTRL3_C, STATUS1, STATUS2, TAG] = [0x09, 0x0a, 0x0f, 0x12, 0x3a, 0x3b, 0x78];
const OUTPUTS = 0x22;
const WORD_BYTES = 7;
const FIFO_WORDS = 512;
const CONTINUOUS = 6;
const OVERRUN = 0x48;
const RATE_104_HZ = 4;
const PERIOD_MS = 9.6;
const SENSORS = [
  { tag: 1, rateShift: 4, signals: ['gyro_x', 'gyro_y', 'gyro_z'] },
  { tag: 2, rateShift: 0, signals: ['acc_x', 'acc_y', 'acc_z'] },
];
const TX_EMPTY = 1 << 4;

export class Lsm6dsox {
  lostWords = 0;
  /** When the sample that was last taken from the FIFO was measured. */
  lastTakenMs = 0;
  #registers = new Uint8Array(128);
  #fifo = [];
  #word = [];
  #overran = false;

  constructor(processor, signals) {
    let slot = 0;
    processor.every(PERIOD_MS, () => this.#measure(++slot, signals));
    this.#connect(processor, processor.chip.i2c[0]);
  }

  #measure(slot, signals) {
    const newest = Int16Array.from(SENSORS.flatMap((sensor) => sensor.signals), (name) => signals.now(name));
    this.#registers.set(new Uint8Array(newest.buffer), OUTPUTS);
    if ((this.#registers[FIFO_CTRL4] & 7) !== CONTINUOUS) return;
    for (const sensor of SENSORS) {
      const rate = (this.#registers[FIFO_CTRL3] >> sensor.rateShift) & 15;
      if (rate > RATE_104_HZ) throw new Error('The model of the LSM6DSOX goes up to 104 Hz.');
      const slotsPerSample = 1 << (RATE_104_HZ - rate);
      if (rate === 0 || slot % slotsPerSample) continue;
      const counts = Int16Array.from(sensor.signals, (name) => signals.now(name));
      const tag = (sensor.tag << 3) | (((slot / slotsPerSample) & 3) << 1);
      this.#fifo.push({ bytes: [tag, ...new Uint8Array(counts.buffer)], ms: slot * PERIOD_MS });
      if (this.#fifo.length > FIFO_WORDS) {
        this.#fifo.shift();
        this.#overran = true;
        this.lostWords += 1;
      }
    }
  }

  #read(register) {
    if (register === TAG) {
      const word = this.#fifo.shift();
      this.#word = word?.bytes ?? [];
      this.lastTakenMs = word?.ms ?? this.lastTakenMs;
    }
    if (register >= TAG) return this.#word[register - TAG] ?? 0;
    if (register === WHO_AM_I) return 0x6c;
    if (register === STATUS1) {
      // Both bytes are of one moment.
      this.#registers[STATUS1] = this.#fifo.length & 0xff;
      this.#registers[STATUS2] = (this.#fifo.length >> 8) | (this.#overran ? OVERRUN : 0);
      this.#overran = false;
    }
    return this.#registers[register];
  }

  #write(register, value) {
    if (register === CTRL3_C && value & 1) this.#registers.fill(0);
    else this.#registers[register] = value;
    if ((this.#registers[FIFO_CTRL4] & 7) === 0) this.#fifo = [];
  }

  #connect(processor, bus) {
    // Eight bits and an acknowledgement, at the speed that the firmware has set.
    const afterByte = (action) =>
      processor.after((9e3 * (bus.sclLowPeriod + bus.sclHighPeriod)) / processor.chip.clkSys, action);
    let register = 0;
    let awaitsRegister = false;
    bus.onConnect = (address) =>
      afterByte(() => {
        awaitsRegister = true;
        bus.completeConnect(address === ADDRESS);
        if (address !== ADDRESS) bus.setInterrupts(TX_EMPTY); // As the real controller does, and rp2040js does not.
      });
    bus.onWriteByte = (byte) =>
      afterByte(() => {
        if (awaitsRegister) register = byte;
        else this.#write(register++, byte);
        awaitsRegister = false;
        bus.completeWrite(true);
      });
    bus.onReadByte = () =>
      afterByte(() => {
        const value = this.#read(register);
        register = register === TAG + WORD_BYTES - 1 ? TAG : register + 1; // A long read goes on with the next word.
        bus.completeRead(value);
      });
  }
}
