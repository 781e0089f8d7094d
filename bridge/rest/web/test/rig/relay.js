// The network between the browser and the bridge, which a test can cut, stall or slow down.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';

export async function relay(test, bridge, { delay = 0 } = {}) {
  const sockets = new Set();
  const link = {
    /** Set it to refuse new connections. */
    down: false,
    /** The first line of each request that the browser has sent. */
    requests: [],
    /** Gets each request's text. If it gives a promise, the request waits for that. */
    beforeRequest: () => {},
    /** Gets the text of the request that is being answered. If it gives true, the answer is lost. */
    losesAnswer: () => false,
    cut: () => sockets.forEach((socket) => socket.destroy()),
  };

  /** Keeps the order, and passes on what has left even if the sender has gone since. */
  function carry(from, to, pass) {
    let queue = Promise.resolve();
    const later = (step) => {
      const due = pause(delay);
      queue = queue.then(() => due).then(step);
    };
    from.on('data', (bytes) => later(async () => (await pass(bytes)) && to.write(bytes)));
    from.on('close', () => later(() => to.end()));
    from.on('error', () => {});
  }

  const server = createServer((near) => {
    if (link.down) return near.destroy();
    const far = connect(new URL(bridge.url).port, '127.0.0.1');
    sockets.add(near);
    let request = '';
    carry(near, far, async (bytes) => {
      if (/^(GET|POST|DELETE) /.test(bytes)) {
        request = String(bytes);
        link.requests.push(request.split('\r\n')[0]);
        await link.beforeRequest(request);
      }
      return true;
    });
    carry(far, near, () => !(link.losesAnswer(request) && near.destroy()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  test.after(() => server.close() && link.cut());
  return Object.assign(link, { url: `http://127.0.0.1:${server.address().port}` });
}
