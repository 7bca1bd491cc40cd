// rp2040js and MicroPython are kept in the build folder, which is this program's first argument.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

const folder = path.resolve(process.argv[2]);

export const { ConsoleLogger, GPIOPinState, LogLevel, Simulator, USBCDC } = createRequire(folder + path.sep)('rp2040js');

export function built(name) {
  return fs.readFileSync(path.join(folder, name));
}
