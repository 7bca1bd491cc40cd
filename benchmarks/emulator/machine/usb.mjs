// A laptop at the other end of the USB cable.
import { USBCDC } from './library.mjs';

const PACKET_BYTES = 64;
const POLL_MS = 0.25;
const NEWLINE = 10;

export class Usb {
  #toBoard = [];
  #fromBoard = [];

  /** `onLine` is called when the board ends a line. */
  constructor(processor, onLine) {
    const controller = processor.chip.usbCtrl;
    const port = new USBCDC(controller);
    port.onSerialData = (bytes) => {
      this.#fromBoard.push(...bytes);
      if (bytes.includes(NEWLINE)) onLine();
    };
    // rp2040js would answer at once, with empty packets that keep the board awake. A laptop waits until it has data.
    let boardListens = false;
    controller.onEndpointRead = (endpoint) => {
      if (endpoint === port.outEndpoint) boardListens = true;
    };
    processor.every(POLL_MS, () => {
      if (!boardListens || !this.#toBoard.length) return;
      boardListens = false;
      controller.endpointReadDone(port.outEndpoint, Uint8Array.from(this.#toBoard.splice(0, PACKET_BYTES)));
    });
  }

  write(text) {
    this.#toBoard.push(...Buffer.from(text, 'latin1'));
  }

  read() {
    return Buffer.from(this.#fromBoard.splice(0)).toString('latin1');
  }
}
