package codexbridge.cli;

import codexbridge.base.Lists;
import codexbridge.base.Processes;
import codexbridge.base.UserError;
import codexbridge.base.UserPaths;
import codexbridge.config.BuiltInProfiles;
import codexbridge.config.Home;
import codexbridge.config.ProfileEditor;
import codexbridge.config.Profiles;
import codexbridge.config.ProviderFlags;
import codexbridge.config.Settings;
import codexbridge.config.SpendingFlags;
import codexbridge.json.Json;
import codexbridge.launch.ExportedProfile;
import codexbridge.launch.ModelChooser;
import codexbridge.launch.ModelSelection;
import codexbridge.provider.Profile;
import codexbridge.server.ListenAddress;
import codexbridge.setup.Context;
import codexbridge.setup.ProviderSetup;
import codexbridge.terminal.TextTable;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.nio.file.Files;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "profile", description = "Manage provider profiles.", footer = "  codex-bridge profile list")
final class ProfileCommand extends BaseCommand {

    private final Profiles profiles;

    ProfileCommand(Context context) {
        super(context);
        this.profiles = context.home().profiles();
    }

    @Command(
            name = "list",
            description = "List the providers, and whether each is ready.",
            footerHeading = CommonOptions.EXAMPLES,
            footer = "  codex-bridge profile list")
    void list(@Option(names = "--json", description = "Print JSON.") boolean json, @Mixin CommonOptions options) {
        // A broken .env gives every profile the same error.
        Set<String> errors = new LinkedHashSet<>();
        Map<String, Profile> readable =
                profiles.readable(errors::add).stream().collect(Collectors.toMap(Profile::name, profile -> profile));
        String standard = defaultProvider(errors);
        ArrayNode entries = Json.array();
        TextTable table = new TextTable("NAME", "FROM", "MODEL", "KEY").cutting(2);
        for (String name : profiles.names()) {
            Profile profile = readable.get(name);
            boolean isUsers = Files.exists(profiles.file(name));
            String model = profile == null ? "" : profile.defaultModel();
            String variable = profile == null ? "" : profile.credentials().keyVariable();
            table.add(
                    name + (name.equals(standard) ? TextTable.DEFAULT_MARK : ""),
                    isUsers ? "yours" : "built in",
                    model.isEmpty() ? "-" : model,
                    profile == null ? "cannot be read" : keyOf(profile));
            entries.addObject()
                    .put("name", name)
                    .put("source", isUsers ? "user" : "built-in")
                    .put("default", name.equals(standard))
                    .put("model", model.isEmpty() ? null : model)
                    .put("key_variable", variable.isEmpty() ? null : variable)
                    .put("ready", profile != null && profile.problem() == null)
                    .put("problem", profile == null ? "it cannot be read" : profile.problem());
        }
        if (json) {
            context.out().println(Json.text(Json.object("profiles", entries)));
        } else {
            table.print(context.out(), context.interactive());
            context.out().print(standard.isEmpty() ? "" : TextTable.DEFAULT_LEGEND + "\n");
        }
        errors.forEach(context::say);
    }

    /** The provider that config.toml makes the default; "" if none, or if it is broken. */
    private String defaultProvider(Set<String> errors) {
        try {
            return profiles.named(context.home().defaults().provider()).orElse("");
        } catch (UserError broken) {
            errors.add(String.valueOf(broken.getMessage()));
            return "";
        }
    }

    @Command(
            name = "show",
            description = "Print a profile with all that it inherits. Secrets are masked.",
            footerHeading = CommonOptions.EXAMPLES,
            footer = "  codex-bridge profile show deepseek")
    void show(
            @Parameters(paramLabel = "NAME", description = "The provider.") String word, @Mixin CommonOptions options) {
        String name = profiles.require(word);
        Profile profile = profiles.load(name);
        context.out().println("# " + (Files.exists(profiles.file(name)) ? profiles.file(name) : name + " (built in)"));
        context.out().println("# key: " + keyOf(profile));
        context.out().print(profiles.show(profile));
    }

    @Command(
            name = "remove",
            description = "Delete one of your profiles.",
            footerHeading = CommonOptions.EXAMPLES,
            footer = "  codex-bridge profile remove work")
    void remove(
            @Parameters(paramLabel = "NAME", description = "The provider.") String name, @Mixin CommonOptions options) {
        new ProfileEditor(profiles).remove(name);
        context.say("removed " + profiles.file(name));
        if (!BuiltInProfiles.names().contains(name) && isAmongDefaults(name)) {
            context.say(
                    "it was among your defaults. Save others with `codex-bridge use NAME`, or none with `codex-bridge use --unset`.");
        }
    }

    @Command(
            name = "export",
            description = "Write a lasting Codex profile that points at `codex-bridge serve`.",
            footerHeading = CommonOptions.EXAMPLES,
            footer = "  codex-bridge profile export deepseek")
    void export(
            @Parameters(paramLabel = "NAME", description = "The provider.") String name,
            @Mixin HelperOptions helpers,
            @Mixin CommonOptions options) {
        Settings settings = context.home().settings();
        ListenAddress address = ListenAddress.parse(settings.listen());
        if (address.port() == 0) {
            throw new UserError("a lasting profile needs a fixed port. Set listen under [server] in config.toml.");
        }
        Home home = context.home();
        ProviderFlags flags =
                new ProviderFlags(List.of(name), "", "", "", false, helpers.search, helpers.vision, SpendingFlags.NONE);
        ModelSelection selection =
                new ModelChooser(context.discovery()).forExport(new ProviderSetup(home).withHelpers(flags, false));
        String keyVariable = settings.serverKeyVariable();
        ExportedProfile exported = ExportedProfile.write(
                UserPaths.codexHome(context.environment()), selection, address.baseUrl(), settings);
        context.out().println("Wrote " + exported.profile() + "\n  and " + exported.catalog());
        List<String> serve = Lists.concat(List.of("codex-bridge", "serve"), flags.asArguments());
        String withKey = keyVariable.isEmpty() ? "" : " with the server's key in " + keyVariable;
        context.out().println("\nStart the server:\n  " + Processes.commandLine(serve));
        context.out().println("\nThen, in another terminal" + withKey + ":\n  codex -p " + exported.name());
    }

    private boolean isAmongDefaults(String name) {
        try {
            Settings.Defaults defaults = context.home().settings().defaults();
            return defaults.provider().equals(name) || defaults.more().contains(name);
        } catch (UserError brokenSettings) {
            return false;
        }
    }

    private static String keyOf(Profile profile) {
        if (profile.forwardsLogin()) {
            return "Codex's login";
        }
        String variable = profile.credentials().keyVariable();
        if (profile.credentials().hasKey()) {
            return variable.isEmpty() ? "from " + profile.credentials().keyOrigin() : variable + " is set";
        }
        if (variable.isEmpty() || profile.connection().auth() == Profile.Auth.NONE) {
            return "none needed";
        }
        return profile.problem() == null ? variable + " is optional" : "no " + variable;
    }
}
