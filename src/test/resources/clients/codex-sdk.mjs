// Two turns of one thread through the executable that is named, in an empty environment. Prints each answer.
import { Codex } from "@openai/codex-sdk";

const thread = new Codex({ codexPathOverride: process.argv[2], env: {} }).startThread({
  workingDirectory: process.cwd(),
});
for (const prompt of ["First", "Second"]) {
  console.log((await thread.run(prompt)).finalResponse);
}
