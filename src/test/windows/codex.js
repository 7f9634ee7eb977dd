// Stands in for Codex, which cannot take a turn under Wine. It prints what it was given, after doing what its last argument says.
const fs = require("node:fs");
const path = require("node:path");

const args = process.argv.slice(2);

async function turn() {
  const profile = fs.readFileSync(
    path.join(process.env.CODEX_HOME, `${args[args.indexOf("-p") + 1]}.config.toml`),
    "utf8",
  );
  const headers = {
    authorization: `Bearer ${process.env[/env_key = "(.*)"/.exec(profile)[1]]}`,
    "content-type": "application/json",
  };
  // Wine refuses the socket options that fetch sets.
  const response = await new Promise((resolve) =>
    require("node:http")
      .request(`${/base_url = "(.*)"/.exec(profile)[1]}/responses`, { method: "POST", headers, agent: false }, resolve)
      .end(JSON.stringify({ stream: true, input: "Say 你好" })),
  );
  return require("node:stream/consumers").text(response);
}

async function main() {
  if (args[0] === "--version") return console.log("codex-cli 0.177.3");
  if (args.at(-1) === "hang") {
    fs.writeFileSync("codex.pid", String(process.pid));
    return setInterval(() => {}, 1000);
  }
  const events = args.at(-1) === "turn" ? await turn() : "";
  console.log(JSON.stringify({ args, env: process.env, events }));
  process.exitCode = args.at(-1) === "fail" ? 42 : 0;
}

main();
