// Renders the Chat Completions request on stdin under a chat template, as a local server does.
// Usage: node render.js FOLDER TEMPLATE. What the template raises is printed instead, with status 1.
const fs = require("fs");
const [folder, name] = process.argv.slice(2);
const { Template } = require(`${folder}/node_modules/@huggingface/jinja`);
const { messages, tools, reasoning_effort } = JSON.parse(fs.readFileSync(0, "utf8"));
for (const call of messages.flatMap((message) => message.tool_calls ?? [])) {
  call.function.arguments = JSON.parse(call.function.arguments);
}
try {
  const template = new Template(fs.readFileSync(`${folder}/models/templates/${name}.jinja`, "utf8"));
  console.log(template.render({ messages, tools, reasoning_effort, add_generation_prompt: true, bos_token: "<s>", eos_token: "</s>" }));
} catch (raised) {
  console.log(raised.message);
  process.exitCode = 1;
}
