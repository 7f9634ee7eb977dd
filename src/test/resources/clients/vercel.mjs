// Two turns with a tool through the Vercel AI SDK, the second streamed. Prints each answer.
import { createOpenAI } from "@ai-sdk/openai";
import { generateText, stepCountIs, streamText, tool } from "ai";
import { z } from "zod";

const settings = {
  model: createOpenAI({ baseURL: process.argv[2], apiKey: "none" })("m"),
  tools: { look: tool({ inputSchema: z.object({ at: z.string() }), execute: ({ at }) => `saw ${at}` }) },
  stopWhen: stepCountIs(5),
};
const messages = [{ role: "user", content: "First" }];
const first = await generateText({ ...settings, messages });
console.log(first.text);

messages.push(...first.responseMessages, { role: "user", content: "Second" });
const second = streamText({ ...settings, messages });
for await (const part of second.fullStream) {
  if (part.type === "error") {
    throw new Error(part.error.message ?? JSON.stringify(part.error));
  }
}
console.log(await second.text);
