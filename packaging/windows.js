// Works out the Java command on Windows, as bin/codex-bridge and lib/find-java do elsewhere.

const { spawn, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

const env = process.env;
const DAY = 24 * 60 * 60 * 1000;

const changed = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const orNothing = (read) => {
  try {
    return read();
  } catch {
    return undefined;
  }
};

function fail(message) {
  console.error(`codex-bridge: ${message}`);
  process.exit(2);
}

/** A shim calls us with `--shim FILE`, and the last line of that file has its settings. */
function withShim(words) {
  if (words[0] !== "--shim") return words;
  const shim = orNothing(() => JSON.parse(fs.readFileSync(words[1], "utf8").trim().split("\n").pop()));
  if (!shim?.arguments) fail(`${words[1]} is not a whole shim. Write it again with \`codex-bridge shim\`.`);
  for (const [name, value] of Object.entries(shim.unless_set)) env[name] ||= value;
  Object.assign(env, shim.environment, { PATH: `${env.PATH};${shim.path}` });
  return [...shim.arguments, ...words.slice(2)];
}

/** The real file of this Java, if it is 17 or later. A version manager's shim has to be asked. */
function fit(java) {
  if (!path.isAbsolute(java) || !fs.existsSync(java)) return undefined;
  const release = orNothing(() => fs.readFileSync(path.join(java, "..", "..", "release"), "utf8"));
  const said =
    release ?? String(spawnSync(java, ["-XshowSettings:properties", "-version"], { windowsHide: true }).stderr);
  const real = path.join(/java\.home = (.*)/.exec(said)?.[1] ?? java, "bin", "java.exe");
  return /(?:JAVA_VERSION=| version )"(\d+)/.exec(said)?.[1] >= 17 ? (fs.existsSync(real) ? real : java) : undefined;
}

function* javas(app) {
  const inFolder = (folder = "", ...more) => path.join(folder.replaceAll('"', ""), ...more, "java.exe");
  yield* [inFolder(app, "runtime", "bin"), env.CODEX_BRIDGE_JAVA ?? "", inFolder(env.JAVA_HOME, "bin")];
  yield* (env.PATH ?? "").split(";").map((folder) => inFolder(folder));
  for (const vendor of ["Eclipse Adoptium", "Microsoft", "Java", "Amazon Corretto", "Zulu"]) {
    const folder = path.join(env.ProgramFiles ?? "", vendor);
    yield* (orNothing(() => fs.readdirSync(folder)) ?? []).map((jdk) => inFolder(folder, jdk, "bin"));
  }
}

function findJava(app) {
  for (const candidate of javas(app)) {
    const java = fit(candidate);
    if (java) return java;
  }
  return fail(
    "Java 17 or later was not found. Install it (winget install EclipseAdoptium.Temurin.21.JRE), set\n" +
      "JAVA_HOME, or install the package for your platform, which has its own.",
  );
}

/** Names the archive of classes. The first use makes it, in the background; after a failure, the next day does. */
function archiveOption(java, jar, options) {
  const name = [...`${jar} ${java}`].reduce((hash, letter) => (hash * 31 + letter.codePointAt(0)) >>> 0, 0);
  const folder = path.join(env.LOCALAPPDATA ?? require("node:os").tmpdir(), "codex-bridge", String(name));
  const [archive, begun] = [path.join(folder, "classes.jsa"), path.join(folder, "begun")];
  const installed = Math.max(changed(java), changed(jar));
  if (changed(archive) >= installed) return `-XX:SharedArchiveFile=${archive}`;
  if (changed(begun) < Math.max(installed, Date.now() - DAY)) {
    orNothing(() => {
      fs.mkdirSync(folder, { recursive: true });
      fs.writeFileSync(begun, "");
      const args = [options, "-cp", jar, "codexbridge.build.ArchiveMaker", folder];
      spawn(java, args, { cwd: folder, detached: true, stdio: "ignore", windowsHide: true })
        .on("error", () => {})
        .unref();
    });
  }
  return "-Xshare:auto";
}

exports.command = (app, given) => {
  const words = withShim(given);
  // Options that are meant for another Java program may stop ours. Codex gets them back.
  for (const name of ["JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"].filter((each) => each in env)) {
    env[`CODEX_BRIDGE_${name}`] = `=${env[name]}`;
    delete env[name];
  }
  delete env.CODEX_BRIDGE_NODE;
  const java = findJava(app);
  const jar = path.join(app, "lib", "codex-bridge.jar");
  const options = (name) => `@${path.join(app, "lib", name)}.options`;
  const own = (env.CODEX_BRIDGE_JAVA_OPTS?.match(/(?:"[^"]*"|\S)+/g) ?? []).map((word) => word.replaceAll('"', ""));
  return [
    java,
    [
      options("jvm"),
      archiveOption(java, jar, options("jvm")),
      options(words[0] === "serve" ? "serve" : "run"),
      ...own,
      "-jar",
      jar,
    ],
    // java.exe would read arguments in the ANSI code page, and expand their wildcards.
    { ...env, CODEX_BRIDGE_ARGUMENTS: words.map((word) => `${word.length}:${word}`).join("") },
  ];
};
