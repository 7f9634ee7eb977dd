package codexbridge.cli;

import codexbridge.setup.Context;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The table of commands, in the order of the help. Naming one loads no other's class, which would delay every start. */
enum Subcommand {
    RUN,
    LOGIN,
    LOGOUT,
    USE,
    STATUS,
    USAGE,
    MODELS,
    DOCTOR,
    SERVE,
    SHIM,
    HANDOFF,
    PROFILE,
    COMPLETION,
    HELP;

    static List<String> names() {
        return Arrays.stream(values())
                .map(each -> each.name().toLowerCase(Locale.ROOT))
                .toList();
    }

    static Subcommand named(String word) {
        return valueOf(word.toUpperCase(Locale.ROOT));
    }

    Object create(Context context) {
        return switch (this) {
            case RUN -> new RunCommand(context);
            case LOGIN -> new LoginCommand(context);
            case LOGOUT -> new LogoutCommand(context);
            case USE -> new UseCommand(context);
            case STATUS -> new StatusCommand(context);
            case USAGE -> new UsageCommand(context);
            case MODELS -> new ModelsCommand(context);
            case DOCTOR -> new DoctorCommand(context);
            case SERVE -> new ServeCommand(context);
            case SHIM -> new ShimCommand(context);
            case HANDOFF -> new HandoffCommand(context);
            case PROFILE -> new ProfileCommand(context);
            case COMPLETION -> new CompletionCommand(context);
            case HELP -> new HelpCommand(context);
        };
    }
}
