package codexbridge.build;

import codexbridge.cli.Main;
import codexbridge.cli.args.CommandShape;
import codexbridge.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads the commands' annotations once, in the build, since that would delay every start and every press of Tab. */
public final class Prebuild {
    private Prebuild() {}

    /** Writes under the folder of classes that is named. */
    public static void main(String[] arguments) throws IOException {
        Files.write(
                Path.of(arguments[0], "codexbridge/cli/args", CommandShape.RESOURCE),
                Json.bytes(CommandShape.describe(Main.model())));
    }
}
