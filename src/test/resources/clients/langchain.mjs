// Two turns with a tool through LangChain, the second streamed. Prints each answer.
import { HumanMessage } from "@langchain/core/messages";
import { tool } from "@langchain/core/tools";
import { ChatOpenAI } from "@langchain/openai";
import { z } from "zod";

const look = tool(({ at }) => `saw ${at}`, { name: "look", schema: z.object({ at: z.string() }) });
const model = new ChatOpenAI({
  model: "m",
  apiKey: "none",
  useResponsesApi: true,
  configuration: { baseURL: process.argv[2] },
}).bindTools([look]);
const messages = [];

async function streamed() {
  let whole;
  for await (const chunk of await model.stream(messages)) {
    whole = whole ? whole.concat(chunk) : chunk;
  }
  return whole;
}

async function turn(prompt, ask) {
  messages.push(new HumanMessage(prompt));
  for (;;) {
    const reply = await ask();
    messages.push(reply);
    if (reply.tool_calls.length === 0) {
      return reply.text;
    }
    for (const call of reply.tool_calls) {
      messages.push(await look.invoke(call));
    }
  }
}

console.log(await turn("First", () => model.invoke(messages)));
console.log(await turn("Second", streamed));
