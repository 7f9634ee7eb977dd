package codexbridge.gateway.chain;

import codexbridge.provider.Model;
import codexbridge.turn.Failure;

/** One model's failure at the request under way. */
record Setback(Model model, Failure failure) {}
