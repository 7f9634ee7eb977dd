package codexbridge.cli;

import codexbridge.setup.Context;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** What every command has: its view of the world, and the options that all take. */
@Command(footerHeading = CommonOptions.EXAMPLES)
abstract class BaseCommand {
    final Context context;

    @Mixin
    CommonOptions common = new CommonOptions();

    BaseCommand(Context context) {
        this.context = context;
    }
}
