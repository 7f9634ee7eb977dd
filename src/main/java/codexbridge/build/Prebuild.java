package codexbridge.build;

import codexbridge.cli.Main;
import codexbridge.cli.args.CommandShape;
import codexbridge.config.BuiltInProfiles;
import codexbridge.files.TomlFile;
import codexbridge.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Does once, in the build, what would otherwise delay every start: reads the commands' annotations, and our own TOML. */
public final class Prebuild {
    private Prebuild() {}

    /** Writes under the folder of classes that is named. */
    public static void main(String[] arguments) throws IOException {
        Path root = Path.of(arguments[0], "codexbridge");
        try (Stream<Path> files = Files.walk(root)) {
            for (Path toml :
                    files.filter(file -> file.toString().endsWith(".toml")).toList()) {
                Files.write(
                        Path.of(toml + ".json"),
                        Json.bytes(new TomlFile(toml.toString(), Files.readString(toml)).tree()));
            }
        }
        Files.write(root.resolve("config").resolve(BuiltInProfiles.KEY_VARIABLES), BuiltInProfiles.readKeyVariables());
        Files.write(
                root.resolve("cli/args").resolve(CommandShape.RESOURCE),
                Json.bytes(CommandShape.describe(Main.model())));
    }
}
