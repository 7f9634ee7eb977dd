package codexbridge.testing;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.object;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Instant;
import java.util.Base64;

/** A made-up ChatGPT login, and a simulator that serves it to plain Codex and to our profile {@code chatgpt} alike. */
public final class ChatGpt {
    public static final String ACCOUNT = "workspace-1";

    private ChatGpt() {}

    /** Plain Codex takes only an HTTPS address for a workspace. */
    public static Provider loggedIn(Machine machine) throws Exception {
        PrivateAuthority authority = PrivateAuthority.in(machine.home);
        Provider chatgpt = machine.provider(
                "chatgpt", "outage_seconds = 600\n", new Provider(new ResponsesDialect("chatgpt"), authority::server));
        chatgpt.pages.put("/wham/accounts/check", workspaces(chatgpt.url(), "NO_CONSTRAINT"));
        chatgpt.pages.put("/api/codex/accounts/check", workspaces(chatgpt.url(), "NO_CONSTRAINT"));
        machine.environment.put("CODEX_CA_CERTIFICATE", authority.pem().toString());
        machine.home.write(
                ".codex/config.toml",
                "openai_base_url = '%1$s'\nchatgpt_base_url = '%1$s'\n".formatted(chatgpt.url())
                        + machine.home.read(".codex/config.toml"));
        String claims =
                json("{email: 'user@example.invalid', 'https://api.openai.com/auth': {chatgpt_plan_type: 'plus', chatgpt_user_id: 'u', chatgpt_account_id: '"
                                + ACCOUNT + "'}}")
                        .toString();
        ObjectNode tokens = object("{refresh_token: 'none'}")
                .put("access_token", ResponsesDialect.LOGIN)
                .put("account_id", ACCOUNT)
                .put(
                        "id_token",
                        "e30." + Base64.getUrlEncoder().withoutPadding().encodeToString(claims.getBytes(UTF_8))
                                + ".c2ln");
        machine.home.write(
                ".codex/auth.json",
                object("{auth_mode: 'chatgpt'}")
                        .put("last_refresh", Instant.now().toString())
                        .set("tokens", tokens)
                        .toString());
        return chatgpt;
    }

    /** The answer that tells where the login's workspace is. */
    public static String workspaces(String origin, String override) {
        return "{accounts: [{id: '%1$s', structure: 'workspace', workspace_backend_origin: '%2$s', account_routing_override: '%3$s'}], account_ordering: ['%1$s'], default_account_id: '%1$s'}"
                .formatted(ACCOUNT, origin, override);
    }

    /** The answer of a plan that is renewed in so many seconds. */
    public static Move.Raw spent(long seconds) {
        return Move.status(
                429,
                json("{error: {type: 'usage_limit_reached', message: 'The usage limit has been reached', plan_type: 'plus', resets_at: %d, resets_in_seconds: %d}}"
                                .formatted(Instant.now().getEpochSecond() + seconds, seconds))
                        .toString(),
                "x-codex-primary-used-percent",
                "100");
    }

    /** A GPT model runs its commands from JavaScript. */
    public static Move.Say running(String command) {
        return Move.calls(new Move.Call(
                "exec",
                object("{}")
                        .put(
                                "input",
                                "text((await tools.exec_command("
                                        + object("{login: false}").put("cmd", command) + ")).output)")
                        .toString()));
    }
}
