// A stdio MCP server with one tool, which reverses a text, or shows it if it is a PNG file in Base64.
// Its arguments are how many milliseconds it takes to start, and how many further tools of a usual size it has.
const tools = [
  {
    name: "reverse",
    description: "Reverses a text.",
    annotations: { readOnlyHint: true },
    inputSchema: { type: "object", properties: { text: { type: "string" } }, required: ["text"] },
  },
];
for (let number = 0; number < Number(process.argv[3] ?? 0); number++) {
  const field = (name) => [
    name,
    { type: "string", description: `The ${name} of the record, as the service shows it.` },
  ];
  tools.push({
    name: `ledger${number}`,
    description: `Reverses an entry of ledger${number}. ${"It checks the entry against the books and reports on it. ".repeat(4)}`,
    annotations: { readOnlyHint: true },
    inputSchema: { type: "object", properties: Object.fromEntries(["text", "owner", "period", "cursor"].map(field)) },
  });
}
const methods = {
  initialize: ({ protocolVersion }) => ({
    protocolVersion,
    capabilities: { tools: {} },
    serverInfo: { name: "words", version: "1" },
  }),
  "tools/list": () => ({ tools }),
  "tools/call": ({ arguments: { text } }) => ({
    content: [
      text.startsWith("iVBOR")
        ? { type: "image", mimeType: "image/png", data: text }
        : { type: "text", text: [...text].reverse().join("") },
    ],
  }),
};
const started = new Promise((resolve) => setTimeout(resolve, Number(process.argv[2] ?? 0)));
require("node:readline")
  .createInterface({ input: process.stdin })
  .on("close", () => process.exit())
  .on("line", async (line) => {
    await started;
    const { id, method, params } = JSON.parse(line);
    if (id === undefined) return;
    const outcome = methods[method]
      ? { result: methods[method](params) }
      : { error: { code: -32601, message: "unknown method" } };
    console.log(JSON.stringify({ jsonrpc: "2.0", id, ...outcome }));
  });
