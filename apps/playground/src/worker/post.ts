import type { Reply } from '../protocol.ts';

export function post(reply: Reply): void {
  postMessage(reply);
}

/** Lets messages from the page in. A timer would add milliseconds to each turn. */
export function readMessages(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}
