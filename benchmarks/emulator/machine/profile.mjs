// The time awake in each Python function, without the Python functions that it calls. The board does not notice it.

// Offsets in MicroPython's mp_obj_fun_bc_t and mp_module_context_t.
const [CONTEXT, BYTECODE, NAME_TABLE] = [4, 12, 8];
const RAM_ADDRESS = 0x20000000;

export class Profile {
  #functions = new Map();
  #stack = [];
  #outermost = { name: 'the loop itself', calls: 1, ms: 0, allocations: 0 };
  #chargedUpToMs;

  constructor(processor) {
    this.processor = processor;
    this.#chargedUpToMs = processor.nowMs - processor.asleepMs;
    processor.breakAt('mp_execute_bytecode', () => this.#enter());
    // A call whose frame is too large for the stack shows as an allocation of the caller's.
    processor.breakAt('gc_alloc', () => (this.#running.allocations += 1));
  }

  get #running() {
    return this.#stack.at(-1)?.totals ?? this.#outermost;
  }

  /** The board cannot go on afterwards. */
  finish() {
    const named = (totals) => ({ ...totals, name: totals.nameIds.map((id) => this.#text(id)).join(' ') });
    return [this.#outermost, ...[...this.#functions.values()].map(named)];
  }

  #enter() {
    const { core } = this.processor;
    const pythonFunction = this.#word(core.registers[0]);
    const bytecode = this.#word(pythonFunction + BYTECODE);
    if (!this.#functions.has(bytecode)) {
      const nameIds = this.#nameIds(pythonFunction, bytecode);
      this.#functions.set(bytecode, { nameIds, calls: 0, ms: 0, allocations: 0 });
    }
    const totals = this.#functions.get(bytecode);
    totals.calls += 1;
    this.#charge();
    this.#stack.push({ totals, stackPointer: core.SP });
    this.processor.breakAt(core.LR & ~1, () => this.#leave());
  }

  #leave() {
    this.#charge();
    while (this.#stack.length && this.#stack.at(-1).stackPointer <= this.processor.core.SP) this.#stack.pop();
  }

  #charge() {
    const awakeMs = this.processor.nowMs - this.processor.asleepMs;
    this.#running.ms += awakeMs - this.#chargedUpToMs;
    this.#chargedUpToMs = awakeMs;
  }

  /** Of its file and itself. Bytecode starts with three numbers of 7 bits a byte; the third is the name's place. */
  #nameIds(pythonFunction, bytecode) {
    const { sram, sramView } = this.processor.chip;
    let at = bytecode - RAM_ADDRESS;
    let place = 0;
    for (let numbers = 0; numbers < 3; numbers++) {
      place = 0;
      do place = place * 128 + (sram[at] & 127);
      while (sram[at++] & 128);
    }
    const table = this.#word(this.#word(pythonFunction + CONTEXT) + NAME_TABLE) - RAM_ADDRESS;
    return [0, place].map((index) => sramView.getUint16(table + 2 * index, true));
  }

  #word(address) {
    return this.processor.chip.sramView.getUint32(address - RAM_ADDRESS, true);
  }

  #text(nameId) {
    const { chip } = this.processor;
    let text = '';
    for (let at = this.processor.callAfterRun('qstr_str', nameId); chip.readUint8(at); at++) {
      text += String.fromCharCode(chip.readUint8(at));
    }
    return text;
  }
}
