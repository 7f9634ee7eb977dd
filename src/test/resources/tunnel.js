// Passes connections on from one loopback port or Unix socket to another, so that a network namespace reaches a simulator.
const net = require("node:net");
const [from, to] = process.argv
  .slice(2)
  .map((end) => (/^\d+$/.test(end) ? { host: "127.0.0.1", port: Number(end) } : { path: end }));
net
  .createServer((near) => {
    const far = net.connect(to);
    near
      .on("error", () => far.destroy())
      .on("close", () => far.destroy())
      .pipe(far)
      .on("error", () => near.destroy())
      .pipe(near);
  })
  .listen(from, () => console.error("listening"));
