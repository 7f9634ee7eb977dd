// Two turns with a tool through OpenAI's Agents SDK, the second streamed. Prints each answer.
// By then the history is long enough for the SDK to have it compacted. With "more", a third turn follows.
import { Agent, OpenAIResponsesCompactionSession, run, setTracingDisabled, tool } from "@openai/agents";
import { z } from "zod";

process.env.OPENAI_BASE_URL = process.argv[2];
process.env.OPENAI_API_KEY = "none";
setTracingDisabled(true);

const look = tool({
  name: "look",
  description: "Looks.",
  parameters: z.object({ at: z.string() }),
  execute: ({ at }) => `saw ${at}`,
});
const agent = new Agent({ name: "Looker", model: "m", tools: [look] });
const session = new OpenAIResponsesCompactionSession({});
console.log((await run(agent, "First", { session })).finalOutput);

const second = await run(agent, "Second", { session, stream: true });
for await (const _ of second);
await second.completed;
console.log(second.finalOutput);

if (process.argv[3] === "more") {
  console.log((await run(agent, "Third", { session })).finalOutput);
}
