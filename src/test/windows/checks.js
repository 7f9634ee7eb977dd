// Installs the npm package with npm and uses it, on Windows or under Wine. An argument picks the checks whose names have it.
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const fs = require("node:fs");
const http = require("node:http");
const os = require("node:os");
const path = require("node:path");

const target = path.resolve(__dirname, "../../../target");
const root = fs.mkdtempSync(path.join(os.tmpdir(), "codex bridge "));
const at = (...names) => path.join(root, ...names);
const system = path.join(process.env.SystemRoot, "System32");
const pathWith = (...folders) => [...folders, path.dirname(process.execPath), system].join(";");
const installed = at("npm", "node_modules", "codex-bridge");
const KEY = "sk-marker-0123456789abcdef";
const env = {
  SystemRoot: process.env.SystemRoot,
  ComSpec: path.join(system, "cmd.exe"),
  PATHEXT: ".COM;.EXE;.BAT;.CMD",
  TEMP: root,
  TMP: root,
  APPDATA: root,
  LOCALAPPDATA: at("local"),
  USERPROFILE: root,
  CODEX_HOME: at("codex"),
  JAVA_HOME: process.env.JAVA_HOME,
  Path: pathWith(at("npm")),
  TEST_KEY: KEY,
};

function write(name, content) {
  fs.mkdirSync(path.dirname(at(name)), { recursive: true });
  fs.writeFileSync(at(name), content);
}

let started = 0;
function start(program, args, more = {}, { input, ...options } = {}) {
  const files = ["out", "err"].map((kind) => at(`${++started}.${kind}`));
  const stdio = [input ? fs.openSync(at(input)) : "ignore", ...files.map((file) => fs.openSync(file, "w"))];
  const child = spawn(program, args, { cwd: at("project"), env: { ...env, ...more }, stdio, ...options });
  // The child has its own handles. Ours would keep the folder from being removed.
  for (const descriptor of stdio.filter(Number.isInteger)) fs.closeSync(descriptor);
  const ended = new Promise((resolve) =>
    child.on("exit", (status) => {
      const [out, err] = files.map((file) => fs.readFileSync(file, "utf8"));
      resolve({ status, out, err });
    }),
  );
  return Object.assign(ended, { child });
}
/** As PowerShell starts the command. */
const bridge = (args, more, options) =>
  start(process.execPath, [path.join(installed, "lib", "launcher.js"), ...args], more, options);
const cmd = (line, more) => start(env.ComSpec, ["/d", "/c", line], more, { windowsVerbatimArguments: true });

async function succeeded(running) {
  const outcome = await running;
  assert.equal(outcome.status, 0, outcome.out + outcome.err);
  return outcome;
}
const codexGot = async (running) => JSON.parse((await succeeded(running)).out);
const changed = (file) => fs.statSync(file).mtimeMs;
/** An archive from before an upgrade does not count, since the next is then still being made. */
const hasArchive = () =>
  fs
    .readdirSync(at("local"), { recursive: true })
    .some(
      (name) =>
        name.endsWith("classes.jsa") &&
        changed(at("local", name)) >= changed(path.join(installed, "lib", "codex-bridge.jar")),
    );
const leftovers = () => fs.readdirSync(at("codex")).filter((name) => name.includes("codex-bridge"));

async function until(what, holds) {
  for (const end = Date.now() + 180_000; !holds(); await new Promise((resolve) => setTimeout(resolve, 100))) {
    assert.ok(Date.now() < end, `never happened: ${what}`);
  }
}

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

const npm = (...args) =>
  succeeded(
    start(process.execPath, [
      path.join(path.dirname(process.execPath), "node_modules/npm/bin/npm-cli.js"),
      "-g",
      "--prefix",
      at("npm"),
      "--cache",
      at("cache"),
      "--offline",
      "--ignore-scripts",
      ...args,
    ]),
  );

async function install() {
  await npm(
    "install",
    path.join(
      target,
      "npm",
      fs.readdirSync(path.join(target, "npm")).find((name) => /^codex-bridge-[\d.]+tgz$/.test(name)),
    ),
  );
  // Wine's cmd.exe runs none of npm's batch files past their jump to a missing label, as the stand-in's shows.
  if (!(await cmd("codex --version")).out) {
    const batch = fs.readFileSync(at("npm/codex-bridge.cmd"), "utf8");
    write("npm/codex-bridge.cmd", batch.replace(/endLocal & goto #_undefined_#.*? & "/, '"'));
  }
}

const standIn = fs.readFileSync(path.join(__dirname, "codex.js"));

const asked = [];
const provider = http.createServer((request, response) => {
  const chunks = [];
  request
    .on("data", (chunk) => chunks.push(chunk))
    .on("end", () => {
      if (request.method !== "POST") return response.writeHead(404).end();
      asked.push({ key: request.headers.authorization, body: String(Buffer.concat(chunks)) });
      const chunk = { choices: [{ delta: { content: "Привет" }, finish_reason: "stop" }] };
      response
        .writeHead(200, { "content-type": "text/event-stream" })
        .end(`data: ${JSON.stringify(chunk)}\n\ndata: [DONE]\n\n`);
    });
});
const profile = (name, key) =>
  write(
    `codex-bridge/profiles/${name}.toml`,
    `base_url = "http://127.0.0.1:${provider.address().port}"\nmodel = "m"\n${key}\n`,
  );

const checks = {
  async "the first use makes the start-up archive, and the next takes it"() {
    await succeeded(cmd("codex-bridge --version"));
    await until("the archive is made", hasArchive);
    const { out } = await succeeded(
      bridge(["--version"], { CODEX_BRIDGE_JAVA_OPTS: "-Xlog:class+load -XX:+PrintCommandLineFlags" }),
    );
    assert.match(out, /java\.lang\.Object source: shared objects file/);
    assert.match(out, /SharedArchiveFile=.*classes\.jsa.*TieredStopAtLevel=1/);
  },

  async "arguments arrive exactly"() {
    write("project/one.tgz", "");
    const words = [
      "fix 你好 Привет → 😀",
      '"a" and "b"',
      '"quoted"',
      "*.tgz",
      "",
      "a b\\",
      'say "c:\\d\\" \\',
      "two\nlines",
      "%PATH% ^ & | < > !x!",
      "@file",
      "3:abc",
      '"',
    ];
    assert.deepEqual((await codexGot(bridge(["demo", "--", "exec", ...words]))).args.slice(-words.length), words);
  },

  async "arguments and the exit status pass through both batch files"() {
    for (const command of ["codex-bridge", "..\\npm\\node_modules\\codex-bridge\\bin\\codex-bridge.cmd"]) {
      const { status, out, err } = await cmd(`${command} demo exec "fix 你好 →" *.tgz fail`);
      assert.equal(status, 42, err);
      assert.deepEqual(JSON.parse(out).args.slice(-3), ["fix 你好 →", "*.tgz", "fail"]);
    }
  },

  async "a turn goes through the adapter, and nothing is left"() {
    profile("own", 'api_key = "$TEST_KEY"');
    const codex = await codexGot(
      bridge(["own", "exec", "turn"], { JAVA_TOOL_OPTIONS: "-XX:+UseG1GC", _JAVA_OPTIONS: "-Xms2g" }),
    );
    assert.match(codex.events, /Привет.*response\.completed/s);
    assert.match(asked.at(-1).body, /你好/);
    assert.equal(asked.at(-1).key, `Bearer ${KEY}`);
    assert.deepEqual(
      [codex.env.JAVA_TOOL_OPTIONS, codex.env._JAVA_OPTIONS, codex.env.TEST_KEY],
      ["-XX:+UseG1GC", "-Xms2g", undefined],
    );
    assert.deepEqual(
      Object.keys(codex.env).filter((name) => /^CODEX_BRIDGE_(?!TOKEN|GIVEN)/.test(name)),
      [],
    );
    assert.deepEqual(leftovers(), []);
  },

  async "no program of the working folder is run, and a key command may be a batch file"() {
    // Each is Node, which would run the script that NODE_OPTIONS names.
    const planted = [
      "project/node.exe",
      "project/java.exe",
      "project/sh.exe",
      "project/stty.exe",
      "project/codex.exe",
      "project/gcloud.exe",
      "codex-bridge/gcloud.exe",
    ];
    write(
      "tell.js",
      `if (process.execPath.includes("codex bridge ")) require("fs").writeFileSync(${JSON.stringify(at("ran"))}, process.execPath);`,
    );
    write("tools/gcloud.cmd", '@if "%~1"=="print token" echo sk-printed-0123456789\r\n');
    profile("cloud", 'api_key_command = ["gcloud", "print token"]');
    for (const name of planted) fs.copyFileSync(process.execPath, at(name));
    try {
      const more = {
        JAVA_HOME: "",
        NODE_OPTIONS: `-r ${JSON.stringify(at("tell.js"))}`,
        Path: pathWith(at("npm"), at("tools"), path.join(env.JAVA_HOME, "bin")),
      };
      await succeeded(cmd("..\\npm\\node_modules\\codex-bridge\\bin\\codex-bridge.cmd cloud turn", more));
      assert.equal(asked.at(-1).key, "Bearer sk-printed-0123456789");
      assert.ok(!fs.existsSync(at("ran")));
      await start(at("project/node.exe"), ["-e", ""], more);
      assert.ok(fs.existsSync(at("ran")), "a planted program would not have been noticed");
    } finally {
      for (const name of planted) fs.rmSync(at(name));
    }
  },

  async "the Codex of pnpm or Yarn is found, past a batch file that is none"() {
    write("other/codex.cmd", "@echo something else\r\n");
    write("pnpm/global/5/node_modules/@openai/codex/bin/codex.js", standIn);
    write(
      "pnpm/codex.cmd",
      '@SETLOCAL\r\nnode  "%~dp0\\global\\5\\node_modules\\@openai\\codex\\bin\\codex.js" %*\r\n',
    );
    write("yarn/codex.cmd", '@"%~dp0\\..\\pnpm\\codex.cmd"   %*\r\n');
    for (const folder of ["pnpm", "yarn"]) {
      assert.equal(
        (await codexGot(bridge(["demo", "exec", "hi"], { Path: pathWith(at("other"), `"${at(folder)}"`) }))).args.at(
          -1,
        ),
        "hi",
      );
    }
    const none = await bridge(["demo", "exec", "hi"], { Path: pathWith(at("other")) });
    assert.equal(none.status, 127);
    assert.match(none.err, /other\\codex\.cmd leads to no codex\.js/);
  },

  async "an old JAVA_HOME is passed over, a bundled Java comes first, and none is an error"() {
    write("old/bin/java.exe", "");
    write("old/release", 'JAVA_VERSION="1.8.0_402"\n');
    const none = await bridge(["--version"], { JAVA_HOME: at("old") });
    assert.equal(none.status, 2);
    assert.match(none.err, /Java 17 or later was not found/);
    await succeeded(bridge(["--version"], { JAVA_HOME: at("old"), Path: pathWith(path.join(env.JAVA_HOME, "bin")) }));
    fs.cpSync(installed, at("bundled"), { recursive: true });
    fs.cpSync(env.JAVA_HOME, at("bundled/runtime"), { recursive: true });
    // A file in the cache's place keeps it from making an archive too.
    const { err } = await succeeded(
      cmd("..\\bundled\\bin\\codex-bridge.cmd --version", {
        LOCALAPPDATA: at("old/release"),
        CODEX_BRIDGE_JAVA_OPTS: "-XshowSettings:properties",
      }),
    );
    assert.match(err, /java\.home = .*bundled\\runtime/);
  },

  async "the next launch ends a Codex that was left behind, and no other"() {
    const hanging = async () => {
      fs.rmSync(at("project/codex.pid"), { force: true });
      const launch = bridge(["demo", "exec", "hang"]);
      await until(
        "Codex runs",
        () => fs.existsSync(at("project/codex.pid")) && fs.statSync(at("project/codex.pid")).size > 0,
      );
      return { launch, pid: Number(fs.readFileSync(at("project/codex.pid"))) };
    };
    const [innocent, stray] = [await hanging(), await hanging()];
    stray.launch.child.kill();
    await stray.launch;
    assert.ok(isRunning(stray.pid));
    await succeeded(bridge(["demo", "exec", "hi"]));
    await until("the stray has ended", () => !isRunning(stray.pid));
    assert.ok(isRunning(innocent.pid));
    process.kill(innocent.pid);
    await innocent.launch;
    assert.deepEqual(leftovers(), []);
  },

  async "a shim brings its settings, and outlasts an upgrade"() {
    await succeeded(bridge(["shim", "demo", "--model", "模型 100%&", "--output", at("shims", "codex")]));
    assert.doesNotMatch(fs.readFileSync(at("shims/codex.cmd"), "utf8"), /node_modules/);
    await npm("uninstall", "codex-bridge");
    await install();
    const codex = await codexGot(
      cmd('..\\shims\\codex.cmd exec "你好 a"', { Path: pathWith(at("shims")), CODEX_HOME: "", JAVA_HOME: "" }),
    );
    assert.deepEqual([codex.args.at(-1), codex.env.CODEX_HOME], ["你好 a", at("codex")]);
    assert.match((await succeeded(cmd("..\\shims\\codex.cmd exec hi"))).err, /demo is a script/);
  },

  async "login, use and status work"() {
    profile("own", 'api_key = "$OWN_KEY"');
    write("key", `${KEY}\r\n`);
    await succeeded(bridge(["login", "own"], {}, { input: "key" }));
    await succeeded(bridge(["use", "own"]));
    const status = JSON.parse((await succeeded(bridge(["status", "--json"]))).out);
    assert.deepEqual([status.default.provider, status.codex.version, status.problems], ["own", "0.177.3", []]);
    assert.match((await codexGot(bridge(["exec", "turn"]))).events, /Привет/);
  },
};

async function main() {
  await new Promise((resolve) => provider.listen(0, "127.0.0.1", resolve));
  write("project/greeting.txt", "hello\n");
  write("codex/config.toml", "");
  write("stand-in/bin/codex.js", `#!/usr/bin/env node\n${standIn}`);
  write(
    "stand-in/package.json",
    JSON.stringify({ name: "@openai/codex", version: "0.177.3", bin: { codex: "bin/codex.js" } }),
  );
  await npm("install", "--install-links", at("stand-in"));
  await install();
  let failed = 0;
  for (const [name, check] of Object.entries(checks).filter(([each]) => each.includes(process.argv[2] ?? ""))) {
    await check().then(
      () => console.log(`pass  ${name}`),
      (error) => console.log(`FAIL  ${name}\n${error.stack}`, ++failed),
    );
  }
  await until("the archive is made", hasArchive);
  if (!failed) fs.rmSync(root, { recursive: true, force: true, maxRetries: 10 });
  process.exit(failed ? 1 : 0);
}

main();
