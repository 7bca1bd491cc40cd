// The flash chip and the processor's cache for it. rp2040js has neither, so their timing is assumed.

const SECTOR_BYTES = 4096;
const PROGRAM_MS_PER_BYTE = 0.6 / 256;
const RAM_ADDRESS = 0x20000000;
const FILES_OFFSET = 2 * 1024 * 1024;
// The cache holds 16 KB, as 1,024 sets of two lines of 8 bytes.
const SETS = 1024;
const LINE_BITS = 3;

export class Flash {
  erases = 0;
  #recent = new Int32Array(SETS);
  #older = new Int32Array(SETS);

  constructor(processor, files, { erase_ms: eraseMs, miss_cycles: missCycles }) {
    const { chip, clock } = processor;
    const ram = (address, size) => chip.sram.subarray(address - RAM_ADDRESS, address - RAM_ADDRESS + size);
    const stall = (ms) => {
      clock.tick(ms * 1e6);
      this.#recent.fill(0);
      this.#older.fill(0);
    };
    chip.flash.set(files, FILES_OFFSET);

    processor.replace('flash_range_erase', (offset, size) => {
      chip.flash.fill(0xff, offset, offset + size);
      this.erases += size / SECTOR_BYTES;
      stall((eraseMs * size) / SECTOR_BYTES);
    });
    processor.replace('flash_range_program', (offset, source, size) => {
      for (const [index, byte] of ram(source, size).entries()) chip.flash[offset + index] &= byte;
      stall(size * PROGRAM_MS_PER_BYTE);
    });
    // Only the chip's serial number is asked for in this way.
    processor.replace('flash_do_cmd', (_, answer, size) => ram(answer, size).fill(0xe1));

    for (const name of ['readUint8', 'readUint16', 'readUint32']) {
      const read = chip[name].bind(chip);
      chip[name] = (address) => {
        if (address >>> 24 === 0x10 && !this.#isCached(address >>> LINE_BITS)) processor.waitCycles += missCycles;
        return read(address);
      };
    }
  }

  /** Afterwards it is. */
  #isCached(line) {
    const set = line % SETS;
    if (this.#recent[set] === line) return true;
    const found = this.#older[set] === line;
    this.#older[set] = this.#recent[set];
    this.#recent[set] = line;
    return found;
  }
}
