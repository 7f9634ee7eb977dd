#!/usr/bin/env node
// Starts codex-bridge on Windows. Elsewhere it is only npm's way to bin/codex-bridge.

const { spawn } = require("node:child_process");
const path = require("node:path");

const app = path.dirname(__dirname);
const words = process.argv.slice(2);
const isWindows = process.platform === "win32";
// Node cannot tell a signal for itself from one for its whole group, so Java is told to count such a pair as one.
const [program, args, env] = isWindows
  ? require("./windows.js").command(app, words)
  : [
      "/bin/sh",
      [path.join(app, "bin", "codex-bridge"), ...words],
      { ...process.env, CODEX_BRIDGE_PARENT: process.pid },
    ];

// A Windows console gives its signals to every process on it, and there Node could only kill.
const signals = isWindows ? ["SIGINT", "SIGBREAK", "SIGHUP"] : ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR1"];
for (const signal of signals) process.on(signal, () => isWindows || child.kill(signal));

const child = spawn(program, args, { env, stdio: "inherit" });
child.on("error", (error) => {
  console.error(`codex-bridge: cannot start ${program} (${error.code}). Install codex-bridge again.`);
  process.exit(2);
});
child.on("exit", (status, signal) => {
  if (signal === null) process.exit(status);
  process.removeAllListeners(signal);
  process.exitCode = 128 + require("node:os").constants.signals[signal];
  process.kill(process.pid, signal);
});
