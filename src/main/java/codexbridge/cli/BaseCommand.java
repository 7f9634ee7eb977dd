package codexbridge.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** What every command has: its view of the world, and the options that all take. */
@Command(footerHeading = Common.EXAMPLES)
abstract class BaseCommand {
    final Context context;

    @Mixin
    Common common = new Common();

    BaseCommand(Context context) {
        this.context = context;
    }
}
