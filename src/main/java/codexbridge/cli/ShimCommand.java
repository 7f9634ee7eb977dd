package codexbridge.cli;

import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.base.UserPaths;
import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.Codex;
import codexbridge.config.Home;
import codexbridge.config.ProviderFlags;
import codexbridge.editor.Shim;
import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.provider.Routing;
import codexbridge.setup.Context;
import codexbridge.setup.ProviderSetup;
import com.fasterxml.jackson.databind.node.TextNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "shim",
        description = "Write an executable that stands in for codex, for editors and SDKs.",
        customSynopsis = "codex-bridge shim [NAME[/MODEL]] [OPTIONS] --output FILE",
        footer = "  codex-bridge shim deepseek --output ~/.local/bin/codex-deepseek")
final class ShimCommand extends BaseCommand implements Callable<Integer> {

    @Option(
            names = "--output",
            paramLabel = "FILE",
            required = true,
            description = "Where to write it. Only an earlier shim is replaced.")
    Path output = Path.of("");

    @Mixin
    ProviderOptions providerOptions = new ProviderOptions();

    @Option(names = "--effort", paramLabel = "LEVEL", description = "How hard to think.")
    String effort = "";

    @Mixin
    HelperOptions helpers = new HelperOptions();

    @Mixin
    SpendingOptions spending = new SpendingOptions();

    ShimCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() {
        Effort.check("--effort", effort);
        Home home = context.home();
        Routing providers = providersIn(home);
        List<String> flags = Lists.concat(
                providerOptions.flags(context, helpers).with(spending.flags()).asArguments(),
                ProviderFlags.flag("--effort", effort));
        if (flags.stream().anyMatch(flag -> !providers.secrets().mask(flag).equals(flag) && flag.contains("://"))) {
            throw new UserError(
                    "the address holds a secret, which would be saved in the shim. Put it in a profile, as a $VARIABLE.");
        }
        Path wanted = UserPaths.expand(output.toString(), context.environment())
                .toAbsolutePath()
                .normalize();
        Path file = Shim.write(
                wanted,
                home,
                Codex.find(context.environment(), new ChildEnvironment(providers.secrets(), List.of())),
                flags);
        String quoted = Json.text(TextNode.valueOf(file.toString()));
        context.out()
                .println("Wrote " + file
                        + "\n\nVS Code, in your user settings (then reload the window):\n  \"chatgpt.cliExecutable\": "
                        + quoted
                        + "\n\nZed and other ACP editors, in the environment of codex-acp:\n  \"env\": {\"CODEX_PATH\": "
                        + quoted + "}"
                        + "\n\nThe Codex SDK:\n  new Codex({codexPathOverride: " + quoted + "})");
        warnOfWhatOnlyThisShellHas();
        return 0;
    }

    private Routing providersIn(Home home) {
        return spending.flags()
                .addFallback(
                        new ProviderSetup(home).withHelpers(providerOptions.flags(context, helpers), false),
                        home,
                        name -> true);
    }

    private void warnOfWhatOnlyThisShellHas() {
        Path folder = context.home().folder();
        Home bare = new Home(
                        Map.of(
                                "CODEX_BRIDGE_HOME",
                                folder.toString(),
                                "HOME",
                                UserPaths.home(context.environment()).toString()),
                        folder)
                .workingIn(context.home().projectFolder());
        Routing providers = providersIn(bare);
        Stream.of(
                        providers.activeProfiles().stream(),
                        providers.helpers(),
                        providers.spares().stream().map(Model::profile))
                .flatMap(profiles -> profiles)
                .flatMap(profile -> Stream.ofNullable(profile.problem()))
                .distinct()
                .forEach(problem -> context.say(
                        "warning: an editor may not have your shell's variables, and without them " + problem));
    }
}
