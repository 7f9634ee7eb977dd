package codexbridge.cli;

import codexbridge.config.Profiles;
import codexbridge.config.RoutingLoader;
import codexbridge.config.Settings;
import codexbridge.files.UserError;
import codexbridge.json.Json;
import codexbridge.launch.Codex;
import codexbridge.launch.ExportedProfile;
import codexbridge.launch.Selection;
import codexbridge.provider.Profile;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "profile",
        description = "Manage provider profiles.",
        footerHeading = Common.EXAMPLES,
        footer = "  codex-bridge profile list")
final class ProfileCommand {
    private final Context context;
    private final Profiles profiles;

    @Mixin
    Common common = new Common();

    ProfileCommand(Context context) {
        this.context = context;
        this.profiles = context.home().profiles();
    }

    @Command(
            name = "list",
            description = "List the providers, and whether each is ready.",
            footerHeading = Common.EXAMPLES,
            footer = "  codex-bridge profile list")
    void list(@Mixin Common options) {
        List<List<String>> rows = new ArrayList<>(List.of(List.of("NAME", "FROM", "MODEL", "KEY")));
        // A broken .env gives every profile the same error.
        Set<String> errors = new LinkedHashSet<>();
        for (String name : profiles.names()) {
            String origin = Files.exists(profiles.file(name)) ? "yours" : "built in";
            try {
                Profile profile = profiles.load(name);
                rows.add(List.of(
                        name, origin, profile.defaultModel().isEmpty() ? "-" : profile.defaultModel(), keyOf(profile)));
            } catch (UserError broken) {
                rows.add(List.of(name, origin, "-", "cannot be read"));
                errors.add(String.valueOf(broken.getMessage()));
            }
        }
        context.printTable(rows);
        errors.forEach(context::say);
    }

    @Command(
            name = "show",
            description = "Print a profile with all that it inherits. Secrets are masked.",
            footerHeading = Common.EXAMPLES,
            footer = "  codex-bridge profile show deepseek")
    void show(@Parameters(paramLabel = "NAME", description = "The provider.") String name, @Mixin Common options) {
        Profile profile = profiles.load(name);
        context.out().println("# " + (Files.exists(profiles.file(name)) ? profiles.file(name) : name + " (built in)"));
        context.out().println("# key: " + keyOf(profile));
        context.out().print(profiles.show(profile));
    }

    @Command(
            name = "remove",
            description = "Delete one of your profiles.",
            footerHeading = Common.EXAMPLES,
            footer = "  codex-bridge profile remove work")
    void remove(@Parameters(paramLabel = "NAME", description = "The provider.") String name, @Mixin Common options) {
        profiles.remove(name);
        context.say("removed " + profiles.file(name));
    }

    @Command(
            name = "export",
            description = "Write a lasting Codex profile that points at `codex-bridge serve`.",
            footerHeading = Common.EXAMPLES,
            footer = "  codex-bridge profile export deepseek")
    void export(@Parameters(paramLabel = "NAME", description = "The provider.") String name, @Mixin Common options) {
        Settings settings = context.home().settings();
        Address address = Address.parse(settings.listen());
        if (address.port() == 0) {
            throw new UserError("a lasting profile needs a fixed port. Set listen under [server] in config.toml.");
        }
        Selection selection = new ModelChooser(new AdapterFactory(context).discovery())
                .forExport(RoutingLoader.load(context.home(), List.of(name), "", Json.object()));
        String keyVariable = settings.serverKeyVariable();
        ExportedProfile exported =
                ExportedProfile.write(Codex.home(context.environment()), selection, address.baseUrl(), keyVariable);
        context.out().println("Wrote " + exported.profile() + "\n  and " + exported.catalog());
        context.out().println("\nStart the server:\n  codex-bridge serve --provider " + name);
        context.out()
                .println("\nThen, in another terminal"
                        + (keyVariable.isEmpty() ? "" : " with the server's key in " + keyVariable) + ":\n  codex -p "
                        + exported.name());
    }

    private static String keyOf(Profile profile) {
        if (profile.auth() == Profile.Auth.FORWARD) {
            return "Codex's login";
        }
        String variable = profile.credentials().keyVariable();
        if (profile.credentials().hasKey()) {
            return variable.isEmpty() ? "from " + profile.credentials().keyOrigin() : variable + " is set";
        }
        return variable.isEmpty() || profile.auth() == Profile.Auth.NONE ? "none needed" : variable + " is not set";
    }
}
