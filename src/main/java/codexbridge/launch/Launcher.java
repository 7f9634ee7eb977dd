package codexbridge.launch;

import codexbridge.adapter.Adapter;
import codexbridge.adapter.AdapterFactory;
import codexbridge.adapter.AdapterToken;
import codexbridge.base.Lists;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.Foreground;
import codexbridge.codex.ProcessRunner;
import codexbridge.editor.AppServerGuard;
import codexbridge.editor.AppServerProxy;
import codexbridge.server.ListenAddress;
import codexbridge.server.Listener;
import codexbridge.server.Server;
import codexbridge.terminal.Console;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Runs Codex through a private adapter, and leaves nothing behind.
 *
 * @param runners is asked once the plan is made, and before there is anything to remove
 */
public record Launcher(Console console, Supplier<ProcessRunner> runners) {
    /** {@code adapter} has stopped, and tells what was used and learned. */
    public record Finished(int status, Server adapter) {}

    public Finished run(LaunchRequest request) throws InterruptedException {
        AdapterFactory adapters = new AdapterFactory(request.home(), console::say);
        ModelChooser models = new ModelChooser(adapters.discovery());
        LaunchNotices notices = new LaunchNotices(console);
        LaunchPlan plan = new LaunchPlanner(models, notices).plan(request);
        notices.beforeCodex(plan);
        ModelSelection selection = plan.selection();
        String token = AdapterToken.generate();
        LaunchGuards guards = LaunchGuards.of(plan);
        ProcessRunner runner = runners.get();
        Finished finished;
        try (Listener listener = ListenAddress.PRIVATE.bind();
                TemporaryProfile profile = TemporaryProfile.create(plan, listener.baseUrl());
                Adapter adapter = adapters.start(
                        selection.providers(),
                        models.factsFor(selection),
                        guards.model().overrides(),
                        guards.safeguards(profile),
                        request.logging(),
                        listener,
                        List.of(token))) {
            finished = new Finished(runCodex(plan, profile, guards.model(), token, runner), adapter.server());
        }
        notices.closing(new ClosingSummary(plan, finished.adapter(), guards.conversations(), console));
        return finished;
    }

    private static int runCodex(
            LaunchPlan plan, TemporaryProfile profile, ModelKeeper keeper, String token, ProcessRunner runner)
            throws InterruptedException {
        CodexArguments arguments = plan.arguments();
        ProcessBuilder codex = plan.codex()
                .process(
                        arguments.isAppServer() ? profile.overrides() : flags(arguments, profile, keeper),
                        arguments,
                        plan.environment());
        codex.environment()
                .putAll(Map.of("CODEX_HOME", plan.codexHome().toString(), CodexProfile.TOKEN_VARIABLE, token));
        Consumer<Process> started = profile.stray()::started;
        int status;
        if (arguments.isAppServer()) {
            AppServerProxy proxy =
                    new AppServerProxy(new AppServerGuard(plan.codexHome(), profile.choice(), profile::keepChoice));
            status = runner.run(
                    codex.redirectInput(ProcessBuilder.Redirect.PIPE).redirectOutput(ProcessBuilder.Redirect.PIPE),
                    false,
                    started.andThen(proxy::connect));
            proxy.finish();
        } else {
            status = runner.run(codex, !arguments.isExec(), started);
        }
        if (Foreground.isSignalled(status)) {
            profile.stray().kill();
        }
        return status;
    }

    private static List<String> flags(CodexArguments arguments, TemporaryProfile profile, ModelKeeper keeper) {
        List<String> flags = Lists.concat(profile.flags(), keeper.flags());
        return arguments.has("--no-daemon") ? flags : Lists.concat(List.of("--no-daemon"), flags);
    }
}
