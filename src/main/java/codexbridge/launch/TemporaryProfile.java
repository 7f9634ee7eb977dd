package codexbridge.launch;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.codex.CodexConfig;
import codexbridge.codex.UserConfig;
import codexbridge.config.SearchLoader;
import codexbridge.files.PrivateFile;
import codexbridge.files.TextFile;
import codexbridge.files.TomlFile;
import codexbridge.files.TomlText;
import codexbridge.json.Json;
import codexbridge.server.Server;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A profile and its catalog in the user's {@code CODEX_HOME}, for as long as one Codex runs. The owner holds a lock on
 * the catalog. The system drops that lock however the owner ends, which is how a later launch knows what is stale.
 */
final class TemporaryProfile implements AutoCloseable {
    private static final String PREFIX = "codex-bridge-run-";
    private static final Pattern CATALOG_NAME = Pattern.compile("(" + PREFIX + "[0-9a-f]{16})\\.models\\.json");

    /** A field of the catalog, which Codex ignores, with the profile as we wrote it. */
    private static final String ORIGIN = "codex_bridge";

    /** A field of that, with the catalog's own identity, which a copy of it does not have. */
    private static final String FILE = "file";
    /** Beyond the content, since Windows would keep Codex from reading locked bytes. */
    private static final long LOCKED_BYTE = Long.MAX_VALUE - 1;

    private final Path codexHome;
    private final String name;
    private final FileChannel catalog;
    private final SavedState state;
    private JsonNode origin = Json.missing();
    /** The part of the profile that is ours. */
    private ObjectNode ours = Json.object();
    /** The part of that which no project may override. */
    private ObjectNode pinned = Json.object();

    private TemporaryProfile(Path codexHome, String name, SavedState state, StandardOpenOption mode)
            throws IOException {
        this.codexHome = codexHome;
        this.name = name;
        this.state = state;
        this.catalog = PrivateFile.open(CodexProfile.catalogFile(codexHome, name), mode, StandardOpenOption.WRITE);
    }

    static TemporaryProfile create(LaunchPlan plan, String baseUrl) {
        Path codexHome = plan.codexHome();
        UserConfig config = plan.request().config();
        ModelSelection selection = plan.selection();
        SavedState state = plan.state();
        String name =
                PREFIX + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());

        ObjectNode ours = CodexProfile.of(
                selection,
                config,
                plan.optionalTools(),
                name,
                baseUrl,
                CodexProfile.TOKEN_VARIABLE,
                plan.environment().blankIn(System.getenv()));
        if (plan.request().origin().given().search().equals(SearchLoader.OFF)) {
            ours.put("web_search", "disabled");
        }
        ObjectNode pinned = Json.merge(
                        CodexProfile.memorySettings(plan.request().home().settings(), config),
                        ours.deepCopy().retain("memories"))
                .put(
                        CodexProfile.CATALOG_SETTING,
                        CodexProfile.catalogFile(codexHome, name).toString());
        Json.merge(ours, pinned.deepCopy().without(CodexProfile.CATALOG_SETTING));
        ObjectNode saved = config.overrule(state.codexSettings());
        ours.setAll(CodexProfile.defaults(selection, config, saved));
        ObjectNode settings = Json.merge(Json.merge(saved, config.profile()), ours);
        CodexProfile.hideImageSkill(settings, selection, config);
        CodexProfile.hideImageSkill(ours, selection, config);
        TemporaryProfile profile = null;
        try {
            profile = new TemporaryProfile(codexHome, name, state, StandardOpenOption.CREATE_NEW);
            profile.ours = ours;
            profile.pinned = pinned;
            profile.write(
                    Catalog.of(selection, config, plan.optionalTools()),
                    Json.object()
                            .put("provider", selection.owner())
                            .put(FILE, profile.identity())
                            .set("profile", settings));
            return profile;
        } catch (IOException e) {
            if (profile != null) {
                profile.close();
            }
            throw UserError.cannot("write in", codexHome, e);
        }
    }

    /** Clears up after launches that were killed: ends their Codex, keeps what it saved, and removes the files. */
    static void sweep(Path codexHome, SavedState state) {
        for (String file : requireNonNullElse(codexHome.toFile().list(), new String[0])) {
            Matcher ours = CATALOG_NAME.matcher(file);
            try {
                if (ours.matches() && Files.isRegularFile(codexHome.resolve(file), LinkOption.NOFOLLOW_LINKS)) {
                    new TemporaryProfile(codexHome, ours.group(1), state, StandardOpenOption.READ).removeIfStale();
                }
            } catch (IOException ignored) {
                // Another launch has just swept it, or it is another user's.
            }
        }
    }

    List<String> flags() {
        return Lists.concat(profileFlags(), asFlags(pinned));
    }

    /** Without the -c, a Codex that lost the profile would silently fall back to the user's own provider. */
    private List<String> profileFlags() {
        return List.of("-p", name, "-c", "model_provider=" + CodexConfig.PROVIDER_ID);
    }

    /** The same settings as flags, for the app server, which takes no profile. Each is set by itself, so that the user's tables stay. */
    List<String> overrides() {
        String baseUrl = Json.string(ours.path("model_providers").path(CodexConfig.PROVIDER_ID), "base_url");
        return asFlags(Json.merge(ours.deepCopy(), pinned).put("openai_base_url", baseUrl + Server.NOT_OURS));
    }

    private static List<String> asFlags(JsonNode settings) {
        return TomlText.assignments(settings).stream()
                .flatMap(setting -> Stream.of("-c", setting))
                .toList();
    }

    /** The model and effort that Codex starts with. */
    ObjectNode choice() {
        return ours.deepCopy().retain(CodexConfig.MODEL, CodexConfig.EFFORT);
    }

    void keepChoice(ObjectNode choice) {
        state.keepChanges(Json.string(origin, "provider"), Json.missing(), choice);
    }

    /** With what Codex has saved in it; a missing node if it cannot be read. */
    JsonNode current() {
        try {
            return read();
        } catch (UserError unreadable) {
            return Json.missing();
        }
    }

    /** Any Codex that still runs on this profile, as one does when npm's shim is killed. */
    StrayCodex stray() {
        return new StrayCodex(
                codexHome.resolve(name + ".pid"),
                arguments -> Collections.indexOfSubList(arguments, profileFlags()) >= 0
                        || arguments.stream()
                                .anyMatch(word ->
                                        word.startsWith(CodexProfile.CATALOG_SETTING + "=") && word.contains(name)));
    }

    @Override
    public void close() {
        Path profile = CodexConfig.profileFile(codexHome, name);
        try (catalog) {
            keepChanges();
            Files.deleteIfExists(profile);
            Files.deleteIfExists(stray().note());
            Files.deleteIfExists(CodexProfile.catalogFile(codexHome, name));
        } catch (IOException e) {
            state.warn(UserError.cannot("remove", profile, e));
        }
    }

    private void write(ObjectNode models, ObjectNode written) throws IOException {
        origin = written;
        catalog.lock(LOCKED_BYTE, 1, false);
        Json.write(models.set(ORIGIN, written), Channels.newOutputStream(catalog));
        PrivateFile.create(CodexConfig.profileFile(codexHome, name), TomlText.of(written.path("profile")));
    }

    private void removeIfStale() throws IOException {
        try (catalog) {
            // An empty catalog that is new has an owner who is about to take the lock.
            boolean beingMade = catalog.size() == 0
                    && System.currentTimeMillis()
                                    - CodexProfile.catalogFile(codexHome, name)
                                            .toFile()
                                            .lastModified()
                            < 60_000;
            if (!beingMade && catalog.tryLock(LOCKED_BYTE, 1, false) != null) {
                origin = Json.parse(Channels.newInputStream(catalog).readAllBytes())
                        .path(ORIGIN);
                // A copy of CODEX_HOME has no lock, though the original's Codex may well be running.
                if (identity().equals(Json.string(origin, FILE))) {
                    stray().kill();
                } else if (origin.has(FILE)) {
                    origin = Json.missing();
                }
                close();
            }
        }
    }

    private String identity() throws IOException {
        Path file = CodexProfile.catalogFile(codexHome, name);
        return file.toRealPath() + "|"
                + Files.readAttributes(file, BasicFileAttributes.class).fileKey();
    }

    private JsonNode read() {
        Path file = CodexConfig.profileFile(codexHome, name);
        String text = TextFile.readIfSmall(file);
        if (text == null) {
            return Json.missing();
        }
        return text.equals(TomlText.of(origin.path("profile")))
                ? origin.path("profile")
                : new TomlFile(file.toString(), text).tree();
    }

    private void keepChanges() {
        try {
            // An empty profile is what a power cut leaves, and not the user's wish to forget everything.
            if (origin.isObject()
                    && read() instanceof ObjectNode now
                    && !now.isEmpty()
                    && !now.equals(origin.path("profile"))) {
                state.keepChanges(Json.string(origin, "provider"), origin.path("profile"), now);
            }
        } catch (UserError unreadable) {
            state.warn(unreadable);
        }
    }
}
