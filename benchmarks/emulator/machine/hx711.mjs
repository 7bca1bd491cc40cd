// An HX711. It converts on its own oscillator, also in the middle of a read, which spoils that read.
import { GPIOPinState } from './library.mjs';

const BITS = 24;
const POWER_DOWN_MS = 0.06;

export class Hx711 {
  powerDowns = 0;

  constructor(processor, signals, { signal, clock_pin: clockPin, data_pin: dataPin, period_ms: periodMs }) {
    const data = processor.chip.gpio[dataPin];
    let count = 0;
    let bitsLeft = 0;
    let roseAtMs = 0;
    data.setInputValue(true);
    processor.every(periodMs, () => {
      count = signals.now(signal);
      bitsLeft = BITS;
      data.setInputValue(false);
    });
    processor.chip.gpio[clockPin].addListener((state, before) => {
      if (state === GPIOPinState.High) {
        roseAtMs = processor.nowMs;
        data.setInputValue(bitsLeft === 0 || Boolean((count >> --bitsLeft) & 1));
      } else if (before === GPIOPinState.High && processor.nowMs - roseAtMs > POWER_DOWN_MS) {
        this.powerDowns += 1;
        bitsLeft = 0;
        data.setInputValue(true);
      }
    });
  }
}
