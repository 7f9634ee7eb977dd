// Renders Chat Completions requests under a chat template, as a local server does.
// Usage: node render.js FOLDER TEMPLATE. Each line of input is a request, and gets a line with its "prompt" or what was "raised".
const fs = require("node:fs");
const [folder, name] = process.argv.slice(2);
const { Template } = require(`${folder}/node_modules/@huggingface/jinja`);
const template = new Template(fs.readFileSync(`${folder}/models/templates/${name}.jinja`, "utf8"));

require("node:readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => {
    const { messages, tools, reasoning_effort } = JSON.parse(line);
    for (const call of messages.flatMap((message) => message.tool_calls ?? [])) {
      call.function.arguments = JSON.parse(call.function.arguments);
    }
    try {
      const prompt = template.render({
        messages,
        tools,
        reasoning_effort,
        add_generation_prompt: true,
        bos_token: "<s>",
        eos_token: "</s>",
      });
      console.log(JSON.stringify({ prompt }));
    } catch (raised) {
      console.log(JSON.stringify({ raised: raised.message }));
    }
  });
