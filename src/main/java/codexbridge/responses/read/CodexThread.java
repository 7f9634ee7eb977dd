package codexbridge.responses.read;

import codexbridge.json.Json;
import codexbridge.json.JsonStrings;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What Codex says of the thread that a request belongs to. A program says nothing, and its every text is "". */
public record CodexThread(Request request) {
    private static final String ENVIRONMENT = "<environment_context>";
    private static final Pattern WORKING_FOLDER = Pattern.compile("<cwd>([^<\\x00]++)</cwd>");

    public String id() {
        return request.threadId();
    }

    /** The conversation that the thread works for: its own, or for a sub-agent or a review that of the user. */
    public String conversationId() {
        return said("parent_thread_id").isEmpty() || said("session_id").isEmpty() ? id() : said("session_id");
    }

    /** The conversation that this one is a copy of. */
    public String forkedFrom() {
        return conversationId().equals(id()) ? said("forked_from_thread_id") : "";
    }

    /** Whether the thread has begun in this process, with no history. */
    public boolean isNew() {
        return conversationId().equals(id()) && said("history_initialization").equals("new");
    }

    public boolean isReview() {
        return subAgent().equals("review");
    }

    public boolean isSpawnedAgent() {
        return subAgent().equals("collab_spawn");
    }

    /** Whether it reads conversations, of any folder, to make Codex's memories. */
    public boolean makesMemories() {
        return said("request_kind").equals("memory")
                || subAgent().startsWith("memory")
                || said("thread_source").startsWith("memory");
    }

    /** Whether it asks for a title or a recap. Such a request quotes a conversation, and does not say which. */
    public boolean quotesAConversation() {
        return conversationId().equals(id())
                && forkedFrom().isEmpty()
                && List.of("thread_title", "system").contains(said("thread_source"));
    }

    /** The folders that Codex has told the model it works in. */
    public List<String> toldFolders() {
        return usersTexts()
                .filter(text -> JsonStrings.startOf(text, ENVIRONMENT.length()).equals(ENVIRONMENT))
                .flatMap(text -> WORKING_FOLDER.matcher(text.asText()).results())
                .map(folder -> unescaped(folder.group(1)))
                .distinct()
                .toList();
    }

    /** Those, or if the user keeps them from the model, the repositories that it works in. */
    public List<String> folders() {
        List<String> told = toldFolders();
        return told.isEmpty()
                ? request.codexMetadata()
                        .path("workspaces")
                        .propertyStream()
                        .map(Map.Entry::getKey)
                        .toList()
                : told;
    }

    /** The last thing that the user has typed. Codex's own additions begin with a tag. */
    public String latestPrompt() {
        return usersTexts()
                .filter(text -> !JsonStrings.startOf(text, 1).equals("<"))
                .reduce((earlier, later) -> later)
                .map(JsonNode::asText)
                .map(CodexThread::unescaped)
                .orElse("");
    }

    private Stream<JsonNode> usersTexts() {
        return request.input().stream()
                .filter(item -> item.is(InputItem.Kind.USER_MESSAGE))
                .flatMap(item -> item.json().path("content").valueStream())
                .map(part -> part.path("text"))
                .filter(JsonNode::isTextual);
    }

    private String subAgent() {
        return request.caller().header("x-openai-subagent");
    }

    private String said(String field) {
        return Json.string(request.codexMetadata(), field);
    }

    private static String unescaped(String xml) {
        return xml.replace("&lt;", "<")
                .replace("&gt;", ">")
                .replace("&quot;", "\"")
                .replace("&apos;", "'")
                .replace("&amp;", "&");
    }
}
